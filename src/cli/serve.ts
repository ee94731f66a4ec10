import { InvalidArgumentError, type Command } from 'commander'
import type { MockSource } from '../instance/types'
import { listen, withListenFlags, type ListenFlags } from './listen'
import { numberBetween, optionsFrom, withLoadFlags, type LoadFlags } from './loading'
import { loadReloading, WATCH_SECONDS } from './reloading'
import { paint } from './terminal'

interface Flags extends LoadFlags, ListenFlags {
  file?: string
  reload?: number
  watch?: boolean
  debug?: boolean
}

const HELLO_WORLD: MockSource = { request: 'GET /hello-world', response: { body: 'Hello World!' } }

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
  const source = files.length > 0 ? files : HELLO_WORLD
  const mocks = await loadReloading(source, await optionsFrom(flags), { debug: flags.debug, ignoresOrigins: true })
  const url = await listen(mocks.current, flags)
  console.log(
    files.length > 0 ? `Serving ${files.join(', ')} on ${url}` : `Serving ${url}/hello-world (see mockweave --help)`,
  )

  const seconds = flags.reload || (flags.watch ? WATCH_SECONDS : 0)
  if (seconds > 0) await mocks.watch(seconds, () => console.log(paint('green', `Reloaded ${files.join(', ')}`)))
}
