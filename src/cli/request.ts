import { readFileSync } from 'node:fs'
import { STATUS_CODES } from 'node:http'
import { InvalidArgumentError, type Command } from 'commander'
import type { Limits } from '../basics/limits'
import { toBytes } from '../basics/text'
import type { Exchange } from '../engine/exchange'
import { compare, comparisonLines, describeRoute } from '../engine/near-miss'
import { maskSecrets } from '../engine/secrets/mask'
import {
  bodyBytes,
  isHeaderName,
  safeHeader,
  withDefaultType,
  type HeaderList,
  type HttpReply,
  type Reply,
} from '../engine/reply'
import type { Route } from '../engine/route'
import { dispatch } from '../instance/dispatch'
import { MockInstance } from '../instance/mock-instance'
import { nodePlatform } from '../hosts/node/platform'
import { optionsFrom, withLoadFlags, withScenarioFlag, WORKING_FOLDER, type LoadFlags } from './loading'
import { paint } from './terminal'

interface Flags extends LoadFlags {
  header?: HeaderList
  data?: string[]
  include?: boolean
  explain?: boolean
}

const OTHER_PATHS_SHOWN = 10

export function addRequest(program: Command): void {
  withLoadFlags(withScenarioFlag(program.command('request')))
    .description('answer one request from a mock file, and say which line did')
    .argument('<file>', 'a mock file or folder')
    .argument('<method>', 'such as GET')
    .argument('<url>', 'a full URL, or a path, which matches whatever origin a mock asks for')
    .option('-H, --header <"name: value">', 'a request header (repeatable)', addHeader)
    .option(
      '-d, --data <text|@file>',
      'the request body; @- is standard input (repeatable, joined with &)',
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option('-i, --include', 'print the status and the headers too')
    .option('--explain', 'show the checks and steps that were taken')
    .action(request)
}

function addHeader(text: string, headers: HeaderList = []): HeaderList {
  const [name = '', value] = text.split(/:(.*)/s)
  if (value === undefined || !isHeaderName(name)) throw new InvalidArgumentError('It must look like "Name: value".')
  return [...headers, safeHeader(name, value.trim())]
}

async function request(file: string, method: string, target: string, flags: Flags): Promise<void> {
  const isPath = target.startsWith('/')
  const url = isPath ? `http://localhost${target}` : target
  if (!/^https?:/i.test(url) || !URL.canParse(url))
    throw new Error(`"${target}" is neither a URL nor a path that starts with "/"`)
  const instance = await new MockInstance(
    file,
    await optionsFrom(flags),
    { ...nodePlatform, ignoresOrigins: isPath },
    WORKING_FOLDER,
  ).ready()

  const parts = flags.data?.map((text) =>
    text.startsWith('@') ? readFileSync(text === '@-' ? 0 : text.slice(1)) : toBytes(text),
  )
  const body = parts && Buffer.concat(parts.flatMap((part, index) => (index === 0 ? [part] : [toBytes('&'), part])))
  const headers = new Headers(withDefaultType(flags.header ?? [], body && 'application/x-www-form-urlencoded'))
  const routes = instance.engine.routes(instance.scope.session)
  const explanations: (() => string)[] = []
  const sources: string[] = []
  if (flags.explain)
    instance.emitter.on('request:start', (exchange) => {
      exchange.tracesSteps = true
      // Before the answer, which may change the state that checks read.
      const explain = explanation(routes, exchange)
      explanations.push(() => maskSecrets(explain(), [exchange]))
    })
  instance.emitter.on('request:match', ({ route }, reply) => reply && sources.push(describeAnswer(route!, reply)))

  const outcome = await dispatch([instance], { method, url, headers, body }, { isDirect: true, skipsDelay: true })
  for (const explain of explanations) console.error(explain())
  if (outcome.kind === 'network-error' && outcome.failure) throw outcome.failure
  if (outcome.kind === 'passthrough' && outcome.explain) throw new Error(outcome.explain())
  if (!outcome.kind) await print(outcome, flags, instance.loader.limits)
  for (const source of sources) console.error(outcome.kind ? source : paint('dim', source, process.stderr))
}

function describeAnswer(route: Route, reply: Reply): string {
  const source = `${describeRoute(route)}${reply.delay && reply.delay < Infinity ? `, after ${reply.delay} ms` : ''}`
  if (!reply.kind) return `${reply.status} from ${source}`
  return `${reply.kind === 'passthrough' ? 'Passed through' : reply.delay === Infinity ? 'Left hanging' : 'A network error'}, by ${source}`
}

async function print(reply: HttpReply, { include }: Flags, limits: Limits): Promise<void> {
  const { status, statusText = STATUS_CODES[status] ?? '', headers } = reply
  if (include)
    console.log(
      [`HTTP/1.1 ${status} ${statusText}`, ...headers.map(([name, value]) => `${name}: ${value}`), ''].join('\n'),
    )
  const bytes = await bodyBytes(reply, limits)
  process.stdout.write(bytes)
  if (bytes.length > 0 && bytes.at(-1) !== 0x0a) process.stderr.write('\n')
}

function explanation(routes: readonly Route[], exchange: Exchange): () => string {
  const compared = routes.map((route) => ({ route, comparison: compare(route.checks, exchange) }))
  return () => {
    const tried = exchange.route ? compared.slice(0, routes.indexOf(exchange.route) + 1) : compared
    const shown = tried.length > OTHER_PATHS_SHOWN ? tried.filter(({ comparison }) => comparison.distance <= 2) : tried
    const lines = shown.flatMap(({ route, comparison }) => {
      const trace = (route === exchange.route ? exchange.trace : exchange.declined?.get(route)) ?? []
      return [describeRoute(route), ...comparisonLines(comparison), ...trace.map((entry) => `  → ${entry()}`)]
    })
    return [
      ...(shown.length < tried.length
        ? [`(${tried.length - shown.length} mocks that are further off are left out)`]
        : []),
      ...lines,
      '',
    ].join('\n')
  }
}
