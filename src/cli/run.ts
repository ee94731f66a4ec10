import { existsSync, rmSync } from 'node:fs'
import { constants } from 'node:os'
import { fileURLToPath } from 'node:url'
import type { Command } from 'commander'
import spawn from 'cross-spawn'
import { messageOf } from '../basics/errors'
import { once } from '../basics/once'
import { signOfLife } from '../hosts/remote/addresses'
import { startAnswerer } from '../hosts/remote/answerer'
import { preloadsFor, withPreload } from '../hosts/remote/environment'
import { SETTINGS } from '../hosts/remote/settings'
import { optionsFrom, withLoadFlags, withScenarioFlag, type LoadFlags } from './loading'
import { loadReloading, WATCH_SECONDS } from './reloading'
import { forwardSignals } from './signals'
import { paint } from './terminal'

interface Flags extends LoadFlags {
  passthrough?: string[]
  debug?: boolean
}

const TIME_TO_START = 10_000
const NOT_FOUND = 127

export function addRun(program: Command): void {
  withLoadFlags(withScenarioFlag(program.command('run')))
    .description(
      "run a Node or Bun program with its requests mocked: by a Playwright test's mocks, or else by these files",
    )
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

  const preloads = preloadsFor(fileURLToPath(new URL('preload.cjs', import.meta.url)))
  const env = withPreload({ ...process.env, [SETTINGS]: undefined }, { runId, preloads, passthrough, limits })
  const child = spawn(name!, args, { stdio: 'inherit', env })
  forwardSignals(child)
  child.once('spawn', () => warnUnlessLoaded(runId, name!))
  child.once('error', (error) => {
    console.error(paint('red', `Cannot run ${name}: ${messageOf(error)}`, process.stderr))
    process.exit(NOT_FOUND)
  })
  // As a shell tells of a signal.
  child.once('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal!]))
  await mocks.watch(WATCH_SECONDS, () => console.error(paint('green', `Reloaded ${files.join(', ')}`, process.stderr)))
}

/** Looks once the command has had time to start, or at its end if that comes sooner. */
function warnUnlessLoaded(runId: string, name: string): void {
  const look = once(() => {
    if (existsSync(signOfLife(runId))) return
    const warning = `mockweave: No process of "${name}" has loaded the mocks, so its requests reach the network. Only Node and Bun load them, and only if no script replaces NODE_OPTIONS. Point any other program at mockweave serve.`
    console.error(paint('yellow', warning, process.stderr))
  })
  setTimeout(look, TIME_TO_START).unref()
  process.once('exit', () => {
    look()
    rmSync(signOfLife(runId), { force: true })
  })
}
