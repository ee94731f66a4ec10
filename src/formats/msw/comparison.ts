import { isRegExp } from '../../basics/non-data'
import { DISTANCE, type Findings, type Mismatch } from '../../engine/check'
import { isBypass } from '../../engine/header-changes'
import type { RequestView } from '../../engine/request-view'
import { graphqlOf } from '../mapping/graphql'
import { pathMismatch } from '../matching/path'

/** What MSW's handlers tell of themselves. Each may also be a regex or a function. */
interface Info {
  header: string
  method?: unknown
  path?: unknown
  operationName?: unknown
}

interface Circumstances {
  isUsedUp: boolean
  /** What a relative path is resolved against. Without it, MSW takes the URL of the page. */
  baseUrl: string | undefined
}

/** A check's name, with what is wrong if it failed. */
type Verdict = [name: string, mismatch?: Mismatch]

/** Why a handler did not run. MSW does not say, so this reads its pattern again, for the report alone. */
export function compareWithHandler(info: Info, request: RequestView, { isUsedUp, baseUrl }: Circumstances): Findings {
  const verdicts = [
    ...ofMethod(info, request),
    ...ofBase(info, request, baseUrl),
    ...ofUrl(info, request),
    ...ofOperation(info, request),
  ]
  const mismatches = verdicts.flatMap(([, mismatch]) => mismatch ?? [])
  const passed = verdicts.filter(([, mismatch]) => !mismatch).map(([name]) => name)
  return { passed, mismatches: mismatches.length > 0 ? mismatches : [otherCause(request, isUsedUp)] }
}

function otherCause(request: RequestView, isUsedUp: boolean): Mismatch {
  if (isBypass(request.headers))
    return { name: 'bypass', detail: 'no handler answers it: let it out with the option passthrough' }
  return isUsedUp
    ? { name: 'once', distance: 0.5, detail: 'it has already answered' }
    : { name: 'handler', distance: 3, detail: 'MSW finds that it does not match' }
}

function verdict(name: string, distance: number, expected: unknown, actual: string | undefined): Verdict[] {
  if (typeof expected !== 'string' && !isRegExp(expected)) return []
  const fits = typeof expected === 'string' ? expected === actual : (actual ?? '').search(expected) !== -1
  return [fits ? [name] : [name, { name, distance, detail: `expected ${expected}, got ${actual ?? 'nothing'}` }]]
}

function ofMethod({ method }: Info, request: RequestView): Verdict[] {
  return verdict('method', DISTANCE.method, typeof method === 'string' ? method.toUpperCase() : method, request.method)
}

function ofOperation({ operationName }: Info, request: RequestView): Verdict[] {
  if (operationName === undefined) return []
  const operation = graphqlOf(request)?.operation
  return verdict('graphql.operation', operation ? DISTANCE.operation : 9, operationName, operation)
}

function ofBase({ path }: Info, { origin }: RequestView, baseUrl: string | undefined): Verdict[] {
  if (baseUrl !== undefined || typeof path !== 'string' || !/^\/(?!\/)/.test(path)) return []
  if (typeof location !== 'undefined') return verdict('origin', DISTANCE.origin, location.origin, origin)
  const detail = `a relative path matches nothing where there is no page: write *${path}`
  return [['origin', { name: 'origin', distance: DISTANCE.origin, detail }]]
}

function ofUrl({ path: pattern }: Info, request: RequestView): Verdict[] {
  const { origin, pathname } = request.url
  if (typeof pattern !== 'string') return verdict('url', 5, pattern, origin + pathname)
  const [, ownOrigin, path = ''] = /^(\w+:\/\/[^/]*)?([^?#]*)/.exec(pattern)!
  const isPlainOrigin = ownOrigin !== undefined && URL.canParse(ownOrigin) && !ownOrigin.includes('*')
  const ofOrigin = isPlainOrigin ? verdict('origin', DISTANCE.origin, new URL(ownOrigin).origin, origin) : []
  const own = path.split('/').filter(Boolean)
  // A wildcard in front stands for the origin and any number of segments.
  const [expected, actual] =
    own[0] === '*' && path[0] === '*'
      ? [own.slice(1), own.length > 1 ? request.segments.slice(1 - own.length) : []]
      : [own, request.segments]
  const filled = expected.map((segment, index) => {
    if (segment.endsWith('*') && index === expected.length - 1 && actual[index]?.startsWith(segment.slice(0, -1)))
      return actual.slice(index).join('/')
    return /[:*]/.test(segment) ? (actual[index] ?? segment) : segment
  })
  const [fit, got] = [`/${filled.join('/')}`, `/${actual.join('/')}`]
  const fits = fit.toLowerCase() === got.toLowerCase()
  const detail = `expected ${path || '/'}, got ${pathname}`
  return [...ofOrigin, fits ? ['path'] : ['path', { ...pathMismatch('path', path, got, fit), detail }]]
}
