import { isRegExp } from '../../basics/non-data'
import { remembering } from '../../basics/once'
import type { Check } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { RequestView } from '../../engine/request-view'
import type { Routable } from '../../engine/route'
import { ANYWHERE, type Target } from '../../engine/target'
import { graphqlOf, operationsIn } from '../mapping/graphql'

// MSW's own matcher has the last word. What is read here only spares a handler the requests that it cannot match, so
// wherever a pattern is not plain, the handler is offered more.

/** What MSW's `HttpHandler` and `GraphQLHandler` hold. Each pattern may be a text, a regex or a function. */
interface Described {
  info: { method?: unknown; path?: unknown; operationType?: unknown; operationName?: unknown }
  endpoint?: unknown
}

const LITERAL = /^(?!\.\.?$)[\w.~@,=-]+$/
const PARAMETER = /^:[a-z_]\w*$/i
const ANY_REST = /^(\*|:[a-z_]\w*[?*+])$/i

/** Where a handler can match at most. */
export function reachOf(handler: object, takesAnonymous: boolean = false): Routable {
  const { info, endpoint } = handler as Described
  const isGraphql = 'operationType' in info
  const pattern = isGraphql ? endpoint : info.path
  if (!matchesAsMswDoes(handler))
    return { target: ANYWHERE, checks: isGraphql ? [silentCheck({ reads: 'operation', test: () => true })] : [] }
  const methods =
    typeof info.method === 'string' && typeof pattern !== 'function' ? [info.method.toUpperCase()] : undefined
  return {
    target: { ...(typeof pattern === 'string' ? targetOf(pattern) : ANYWHERE), methods },
    checks: [...urlChecks(pattern), ...(isGraphql ? [operationCheck(info.operationName, takesAnonymous)] : [])],
  }
}

/** A subclass, or a handler whose methods were replaced, may match anything. Bundlers rename classes, but not methods. */
function matchesAsMswDoes(handler: object): boolean {
  const prototype: object = Object.getPrototypeOf(handler) ?? {}
  return (
    ['matchMethod', 'parseGraphQLRequestOrGetFromCache'].some((name) => Object.hasOwn(prototype, name)) &&
    !['predicate', 'parse', 'run'].some((name) => Object.hasOwn(handler, name))
  )
}

/** Most handlers of a suite share one origin. */
const normalised = remembering((origin) => (URL.canParse(origin) ? new URL(origin).origin : ''))

function targetOf(pattern: string): Target {
  const [, origin, path] = /^(https?:\/\/[\w.-]+(?::\d+)?)?(\/(?!\/).*|)$/s.exec(pattern) ?? []
  if (path === undefined || pattern === '' || /\/(\.|%2e){1,2}(\/|$)/i.test(path)) return ANYWHERE
  const normalOrigin = origin && normalised(origin)
  if (normalOrigin === '') return ANYWHERE
  const written = path.split('/').slice(1)
  const stop = written.findIndex((segment) => !LITERAL.test(segment) && !PARAMETER.test(segment))
  // A group such as `(/a|b)?` can take in the slash before it, and so change the segment in front.
  const endsCleanly = stop === written.length - 1 && (written[stop] === '' || ANY_REST.test(written[stop] ?? ''))
  const count = stop === -1 ? written.length : endsCleanly ? stop : stop - 1
  if (count < 0) return ANYWHERE
  const segments = written.slice(0, count).map((segment) => (segment.startsWith(':') ? null : segment))
  return { origin: normalOrigin, path: { segments, open: stop !== -1 } }
}

/** A handler explains itself, so these checks have nothing to say. */
function silentCheck(check: Omit<Check, 'name' | 'explain'>): Check {
  return { name: 'handler', explain: () => [], ...check }
}

function keyedCheck(id: string, values: string[], read: (request: RequestView) => string[]): Check {
  const valuesOf = ({ request }: Exchange): string[] => request.derive(read)
  return silentCheck({
    keys: [{ id, values, read: valuesOf }],
    test: (exchange) => valuesOf(exchange).some((value) => values.includes(value)),
  })
}

const lowerCaseSegments = ({ origin, path }: RequestView): string[] => (origin + path).toLowerCase().split('/')

/** For the patterns of which the router's tree holds nothing: a regex, and a path after a star. */
function urlChecks(pattern: unknown): Check[] {
  if (isRegExp(pattern))
    return [
      silentCheck({ reads: 'path', test: ({ request }) => (request.origin + request.path).search(pattern) !== -1 }),
    ]
  const written = typeof pattern === 'string' && pattern.startsWith('*/') ? pattern.split('/').slice(1) : []
  const isPlain = written.every((segment) => LITERAL.test(segment) || PARAMETER.test(segment))
  const last = isPlain ? written.findLast((segment) => LITERAL.test(segment)) : undefined
  return last
    ? [{ ...keyedCheck('segment in lower case', [last.toLowerCase()], lowerCaseSegments), reads: 'path' }]
    : []
}

/** Every name by which MSW may know the request. It takes nothing that lacks a selection. */
function operationNames(request: RequestView): string[] {
  const { document = '', operation } = graphqlOf(request) ?? {}
  return document.includes('{') ? [operation, ...operationsIn(document)].map((name) => name ?? '') : []
}

function operationCheck(name: unknown, takesAnonymous: boolean): Check {
  const check =
    typeof name === 'string'
      ? keyedCheck('operation names', takesAnonymous ? [name, ''] : [name], operationNames)
      : silentCheck({ test: ({ request }) => request.derive(operationNames).length > 0 })
  return { ...check, reads: 'operation' }
}
