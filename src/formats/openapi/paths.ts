import { naturalOrder } from '../../basics/order'
import { percentDecode } from '../../basics/text'
import { oneOf, valueCheck, type Matcher } from '../../engine/check'
import { splitPath } from '../../engine/request-view'
import { JavaRegex } from '../../languages/java-regex'
import type { BaseUrl } from '../base-url'
import { bracedPattern, regexPattern, type PathPattern } from '../matching/path'
import { concretenessOf } from '../matching/path-syntax'
import { querySubject } from '../matching/subjects'
import { listOf, nodeOf, type Api, type Operation } from './api'
import type { Server } from './servers'

/** An operation under one of its servers. */
export interface Endpoint {
  operation: Operation
  base: BaseUrl
  path: PathPattern
  /** Set where the server's variables may have any value. */
  isLoose?: boolean
  /** Set if it takes only requests with the query that the operation's path names. */
  needsQuery?: boolean
}

const PARAMETER = /\{([^{}]+)\}/

/** Some documents tell operations on one path apart with a fragment or a query. */
export function pathOf({ path }: Operation): string {
  return path.split(/[?#]/, 1)[0]!
}

/** The query in an operation's path, as in `/docs/{id}?beta=true`. Amazon's documents write it as `/#Action=List`. */
export function queryOf({ path }: Operation): [name: string, value: string][] {
  return [...new URLSearchParams(/^[^?#]*(?:\?|#(?=\w+=))([^#]*)/.exec(path)?.[1])]
}

/** The most concrete path first. On one path, those with a query come first, and those with a fragment last. */
export function concreteFirst(operations: readonly Operation[]): Operation[] {
  return operations
    .map((operation) => ({
      operation,
      rank: concretenessOf(pathOf(operation)),
      suffix: queryOf(operation).length || -Number(operation.path !== pathOf(operation)),
    }))
    .sort((a, b) => naturalOrder(a.rank, b.rank) || b.suffix - a.suffix)
    .map(({ operation }) => operation)
}

/**
 * In the order in which they are to be tried. What stretches over several segments, or over any server, comes late.
 * Last, an operation with a query also takes a request that has none of it, unless the document has the plain path.
 */
export function endpointsOf(
  api: Api,
  serversOf: (operation: Operation) => readonly Server[],
  operations: readonly Operation[] = api.operations(),
): Endpoint[] {
  const [plain, stretched, loose, unqueried]: [Endpoint[], Endpoint[], Endpoint[], Endpoint[]] = [[], [], [], []]
  for (const operation of concreteFirst(operations)) {
    const [names, query] = [multiSegmentNames(api, operation), queryOf(operation)]
    const needsQuery = query.length > 0
    for (const { base, prefix = '', isLoose } of serversOf(operation)) {
      const template = prefix + pathOf(operation)
      const endpoint = (path: PathPattern, isSent: boolean): Endpoint =>
        needsQuery
          ? { operation, base, isLoose, needsQuery: isSent, path: withQuery(path, query, isSent) }
          : { operation, base, isLoose, path }
      ;(isLoose ? loose : plain).push(endpoint(bracedPattern(template, base), true))
      if (names.length > 0) stretched.push(endpoint(stretchedPattern(template, names, base), true))
      if (needsQuery && !hasPlainPath(api, operation)) unqueried.push(endpoint(bracedPattern(template, base), false))
    }
  }
  const length = ({ operation }: Endpoint): number => splitPath(pathOf(operation)).length
  return [...plain, ...loose, ...stretched.sort((a, b) => length(b) - length(a)), ...unqueried]
}

function hasPlainPath(api: Api, operation: Operation): boolean {
  return (
    api.resolveIfPossible(nodeOf(api.root.paths)[pathOf(operation)])?.[operation.method.toLowerCase()] !== undefined
  )
}

function withQuery(path: PathPattern, query: readonly [string, string][], isSent: boolean): PathPattern {
  const checks = query.map(([name, value]) => {
    const isFixed = isSent && value !== '' && !value.includes('{')
    const presence: Matcher = {
      expected: isSent ? 'a value' : 'nothing',
      // Several operations may take the request without a query, and none of them is a mistake to warn of.
      isOpaque: !isSent,
      test: ({ length }) => length > 0 === isSent,
    }
    return valueCheck(querySubject(name), isFixed ? oneOf([value]) : presence)
  })
  return { ...path, checks: [...checks, ...path.checks] }
}

function multiSegmentNames(api: Api, { node, pathItem, path }: Operation): string[] {
  if (!path.includes('{')) return []
  const marked = [...listOf(pathItem.parameters), ...listOf(node.parameters)]
    .map((parameter) => api.resolveIfPossible(parameter))
    .filter((parameter) => parameter?.['x-multi-segment'] === true)
  // `{proxy+}` is Amazon's way to say it.
  return [
    ...marked.map((parameter) => String(parameter!.name)),
    ...(path.match(/(?<=\{)(\+[^{}]+|[^{}]+\+)(?=\})/g) ?? []),
  ]
}

function stretchedPattern(template: string, stretched: readonly string[], base: BaseUrl): PathPattern {
  const pieces = template.split(PARAMETER)
  const names = pieces.filter((_, index) => index % 2 === 1)
  const source = pieces
    .map((piece, index) =>
      index % 2 === 0 ? piece.replace(/[^\w/-]/g, '\\$&') : stretched.includes(piece) ? '(.+)' : '([^/]+)',
    )
    .join('')
  const regex = new RegExp(`^${source}$`)
  const firstAt = Math.min(...stretched.map((name) => `${template}{${name}}`.indexOf(`{${name}}`)))
  const { segments } = bracedPattern(template.slice(0, template.lastIndexOf('/', firstAt - 1) + 1), base).target.path
  return {
    ...regexPattern('path', new JavaRegex(source), base, (path) => [path], template),
    target: { origin: base.origin, path: { segments, open: true } },
    params: (request) => {
      const values = regex.exec(base.pathOf(request)) ?? []
      return Object.fromEntries(
        names.map((name, index) => [name.replace(/^\+|\+$/g, ''), percentDecode(values[index + 1] ?? '')]),
      )
    },
  }
}
