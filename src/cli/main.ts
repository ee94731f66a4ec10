import { Command, CommanderError } from 'commander'
import { version } from '../../package.json'
import { messageOf } from '../basics/errors'
import { addCheck } from './check'
import { addConvert } from './convert'
import { addCoverage } from './coverage'
import { addInit } from './init'
import { addRecord } from './record'
import { addRequest } from './request'
import { addRun } from './run'
import { addServe } from './serve'
import { FAILED, MISUSED, paint } from './terminal'

const program = new Command('mockweave')
  .description('Mock HTTP APIs from files. With no command name, the options are those of "serve".')
  .version(version)
  .showHelpAfterError('Run it with --help to see its options.')
  .addHelpText('after', "\nMockingbird's form works too: mockweave -p PORT -f FILE -ff JSON|YAML [-r SECONDS] [-d]")
  .exitOverride()

for (const add of [addInit, addCheck, addRequest, addServe, addRun, addCoverage, addRecord, addConvert]) add(program)

/** Mockingbird is started with no command name, and has two flags that no argument parser takes. */
function normalize(given: readonly string[]): string[] {
  const args = given.map((arg) => (arg === '-?' ? '--help' : arg.replace(/^-ff(?==|$)/, '--file-format')))
  const [first] = args
  return first === undefined || (first.startsWith('-') && !/^(-h|--help|-V|--version)$/.test(first))
    ? ['serve', ...args]
    : args
}

// A reader such as `head` may stop early.
process.stdout.on('error', () => process.exit())

program.parseAsync(normalize(process.argv.slice(2)), { from: 'user' }).catch((error: unknown) => {
  if (!(error instanceof CommanderError)) console.error(paint('red', messageOf(error), process.stderr))
  process.exitCode = error instanceof CommanderError ? error.exitCode && MISUSED : FAILED
})
