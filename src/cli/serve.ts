import { InvalidArgumentError, type Command } from 'commander'
import { ControlRoutes } from '../hosts/http/control-routes'
import type { MockSource } from '../instance/types'
import { listen, withListenFlags, type ListenFlags } from './listen'
import { numberBetween, optionsFrom, withLoadFlags, withScenarioFlag, type LoadFlags } from './loading'
import { loadReloading, WATCH_SECONDS } from './reloading'
import { paint } from './terminal'

interface Flags extends LoadFlags, ListenFlags {
  file?: string
  reload?: number
  watch?: boolean
  debug?: boolean
  inspector?: boolean
  rootDir?: string
  bindAddress?: string
  globalResponseTemplating?: boolean
}

const HELLO_WORLD: MockSource = { request: 'GET /hello-world', response: { body: 'Hello World!' } }

export function addServe(program: Command): void {
  withLoadFlags(withListenFlags(withScenarioFlag(program.command('serve'))))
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
    .option('--inspector', 'show requests and switch scenarios at /__mockweave/')
    .option('--root-dir <folder>', "WireMock's way to name a folder of stubs")
    .option('--bind-address <address>', "WireMock's name for --host")
    .option('--global-response-templating', "WireMock's name for --global-templating")
    .action(serve)
}

function checkFormat(text: string): string {
  if (!/^(json|yaml)$/i.test(text)) throw new InvalidArgumentError('It must be JSON or YAML.')
  return text
}

async function serve(given: string[], flags: Flags): Promise<void> {
  const { debug, inspector, bindAddress: host = flags.host } = flags
  const files = [flags.file ?? [], flags.rootDir ?? [], given].flat()
  const source = files.length > 0 ? files : HELLO_WORLD
  const options = await optionsFrom({
    ...flags,
    globalTemplating: flags.globalTemplating ?? flags.globalResponseTemplating,
  })
  const mocks = await loadReloading(source, options, { debug, isInspected: inspector, ignoresOrigins: true })
  const url = await listen(
    mocks.current,
    { ...flags, host },
    inspector ? new ControlRoutes(mocks.current, host) : undefined,
  )
  console.log(
    files.length > 0 ? `Serving ${files.join(', ')} on ${url}` : `Serving ${url}/hello-world (see mockweave --help)`,
  )
  if (inspector) console.log(`The inspector is at ${url}/__mockweave/`)

  const seconds = flags.reload || (flags.watch ? WATCH_SECONDS : 0)
  if (seconds > 0) await mocks.watch(seconds, () => console.log(paint('green', `Reloaded ${files.join(', ')}`)))
}
