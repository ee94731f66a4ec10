import type { Command } from 'commander'
import { formatProblem, MockFileError, type Problem } from '../basics/errors'
import { describeShadowed, findShadowed } from '../engine/shadowing'
import { nodePlatform } from '../hosts/node/platform'
import { SourceLoader } from '../instance/source-loader'
import type { MockOptions } from '../instance/types'
import { optionsFrom, withLoadFlags, WORKING_FOLDER, type LoadFlags } from './loading'
import { FAILED, paint, plural } from './terminal'

interface Finding extends Problem {
  severity: 'error' | 'warning'
}

export function addCheck(program: Command): void {
  withLoadFlags(program.command('check'))
    .description('report the errors in mock files, and what is probably a mistake')
    .argument('<files...>', 'mock files or folders, of any format')
    .option('--json', 'print the findings as JSON')
    .option('--strict', 'fail on warnings too')
    .action(async (files: string[], flags: LoadFlags & { json?: boolean; strict?: boolean }) => {
      const options = await optionsFrom(flags)
      const found = await Promise.all(files.map((file) => check(file, options)))
      const problems = [...new Map(found.flat().map((finding) => [JSON.stringify(finding), finding])).values()]
      const errors = problems.filter(({ severity }) => severity === 'error').length
      const warnings = problems.length - errors
      if (errors > 0 || (flags.strict && warnings > 0)) process.exitCode = FAILED
      if (flags.json) return console.log(JSON.stringify({ errors, warnings, problems }, undefined, 2))

      for (const { severity, message, ...problem } of problems)
        console.log(
          `${formatProblem({ ...problem, message: `${paint(severity === 'error' ? 'red' : 'yellow', severity)}: ${message}` })}\n`,
        )
      console.log(
        problems.length === 0
          ? paint('green', `No problems in ${files.join(', ')}`)
          : `${plural(errors, 'error')}, ${plural(warnings, 'warning')}`,
      )
    })
}

async function check(file: string, options: MockOptions): Promise<Finding[]> {
  try {
    const {
      routes,
      scenarios = [],
      warnings,
      preparation,
    } = await new SourceLoader(nodePlatform, WORKING_FOLDER, {
      ...options,
      lint: true,
    }).loadFirst(file)
    await preparation
    const shadowed = [routes, ...scenarios.map((scenario) => scenario.routes)]
      .flatMap(findShadowed)
      .map((found) => ({ ...found.route.location(), ...describeShadowed(found) }))
    return [...warnings(), ...shadowed].map((problem) => ({ severity: 'warning', ...problem }))
  } catch (error) {
    if (error instanceof MockFileError) return error.problems.map((problem) => ({ severity: 'error', ...problem }))
    throw error
  }
}
