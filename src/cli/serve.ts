import { InvalidArgumentError, type Command } from 'commander'
import { messageOf } from '../basics/errors'
import { wait } from '../engine/real-time'
import { MockInstance } from '../instance/mock-instance'
import { ObservedFiles } from '../disk/observed-files'
import { nodePlatform } from '../hosts/node/platform'
import type { MockSource } from '../instance/types'
import { listen, withListenFlags, type ListenFlags } from './listen'
import { numberBetween, optionsFrom, withLoadFlags, WORKING_FOLDER, type LoadFlags } from './loading'
import { paint } from './terminal'

interface Flags extends LoadFlags, ListenFlags {
  file?: string
  reload?: number
  watch?: boolean
  debug?: boolean
}

const HELLO_WORLD: MockSource = { request: 'GET /hello-world', response: { body: 'Hello World!' } }
const WATCH_SECONDS = 0.2

export function addServe(program: Command): void {
  withLoadFlags(withListenFlags(program.command('serve')))
    .description('answer requests on a real port')
    .argument('[files...]', 'mock files or folders; without any, it serves /hello-world')
    .option('-f, --file <file>', 'the same as the argument')
    .option(
      '--file-format <JSON|YAML>',
      'also -ff; taken for Mockingbird, though the content tells the format',
      checkFormat,
    )
    .option('-w, --watch', 'reload when a file changes')
    .option('-r, --reload <seconds>', 'look for changes this often', numberBetween(0, Infinity))
    .option('-d, --debug', 'log each request with the line that answered')
    .action(serve)
}

function checkFormat(text: string): string {
  if (!/^(json|yaml)$/i.test(text)) throw new InvalidArgumentError('It must be JSON or YAML.')
  return text
}

async function serve(given: string[], flags: Flags): Promise<void> {
  const files = [...(flags.file === undefined ? [] : [flags.file]), ...given]
  const options = await optionsFrom(flags)
  const env = (name: string): string | undefined =>
    name === 'MOCKWEAVE_DEBUG' && flags.debug ? '1' : process.env[name]
  let system: ObservedFiles
  const load = (): Promise<MockInstance> => {
    system = new ObservedFiles()
    try {
      // Nobody can read a server's journal, so it keeps none.
      const limits = { journalEntries: 0, ...options.limits }
      return new MockInstance(
        files.length > 0 ? files : HELLO_WORLD,
        { ...options, limits },
        { ...nodePlatform, system, env, ignoresOrigins: true },
        WORKING_FOLDER,
      ).ready()
    } finally {
      system.finishLoad()
    }
  }

  let instance = await load()
  const url = await listen(() => instance, flags)
  console.log(
    files.length > 0 ? `Serving ${files.join(', ')} on ${url}` : `Serving ${url}/hello-world (see mockweave --help)`,
  )

  // By polling, which unlike fs.watch sees atomic saves, new files and network drives alike.
  const seconds = flags.reload || (flags.watch ? WATCH_SECONDS : 0)
  while (seconds > 0) {
    await wait(seconds * 1000)
    if (!system!.hasChanged()) continue
    try {
      instance = await load()
      console.log(paint('green', `Reloaded ${files.join(', ')}`))
    } catch (error) {
      console.error(`${paint('red', messageOf(error), process.stderr)}\n\nStill serving the last good mocks.`)
    }
  }
}
