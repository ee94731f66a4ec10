import { constants } from 'node:os'
import { fileURLToPath } from 'node:url'
import type { Command } from 'commander'
import spawn from 'cross-spawn'
import { messageOf } from '../basics/errors'
import { startAnswerer } from '../hosts/remote/answerer'
import { SETTINGS, type RunSettings } from '../hosts/remote/settings'
import { optionsFrom, withLoadFlags, withScenarioFlag, type LoadFlags } from './loading'
import { loadReloading, WATCH_SECONDS } from './reloading'
import { paint } from './terminal'

interface Flags extends LoadFlags {
  passthrough?: string[]
  debug?: boolean
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const
const NOT_FOUND = 127

export function addRun(program: Command): void {
  withLoadFlags(withScenarioFlag(program.command('run')))
    .description("run a Node program with its requests mocked: by a Playwright test's mocks, or else by these files")
    .usage('[options] [files...] -- <command...>')
    .argument('[files...]', 'mock files or folders for the requests that belong to no test; they reload when edited')
    .option(
      '--passthrough <host or URL>',
      'let these requests go to the network (repeatable)',
      (rule, rules: string[] = []) => [...rules, rule],
    )
    .option('-d, --debug', 'log each request that the files answer')
    .action((operands: string[], flags: Flags, command: Command) => {
      // The parser drops the two dashes.
      const commandLine = process.argv.includes('--') ? process.argv.slice(process.argv.indexOf('--') + 1) : []
      if (commandLine.length === 0) command.error('error: name the command after --, as in: mockweave run -- next dev')
      return run(operands.slice(0, -commandLine.length), commandLine, flags)
    })
}

async function run(files: string[], [name, ...args]: string[], flags: Flags): Promise<void> {
  const { passthrough = [], limit: limits, debug } = flags
  const mocks = await loadReloading(files, { ...(await optionsFrom(flags)), passthrough }, { debug })
  const runId = await startAnswerer(mocks.current)

  const preload = fileURLToPath(new URL('preload.cjs', import.meta.url))
  const child = spawn(name!, args, {
    stdio: 'inherit',
    env: {
      ...process.env,
      NODE_OPTIONS: `--require ${JSON.stringify(preload)} ${process.env.NODE_OPTIONS ?? ''}`.trim(),
      [SETTINGS]: JSON.stringify({ runId, passthrough, limits } satisfies RunSettings),
    },
  })
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal))
  child.once('error', (error) => {
    console.error(paint('red', `Cannot run ${name}: ${messageOf(error)}`, process.stderr))
    process.exit(NOT_FOUND)
  })
  // As a shell tells of a signal.
  child.once('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal!]))
  await mocks.watch(WATCH_SECONDS, () => console.error(paint('green', `Reloaded ${files.join(', ')}`, process.stderr)))
}
