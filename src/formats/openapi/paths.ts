import { naturalOrder } from '../../basics/order'
import { percentDecode } from '../../basics/text'
import { splitPath } from '../../engine/request-view'
import { JavaRegex } from '../../languages/java-regex'
import type { BaseUrl } from '../base-url'
import { bracedPattern, regexPattern, type PathPattern } from '../matching/path'
import { listOf, type Api, type Operation } from './api'
import type { Server } from './servers'

/** An operation under one of its servers. */
export interface Endpoint {
  operation: Operation
  base: BaseUrl
  path: PathPattern
  /** Set where the server's variables may have any value. */
  isLoose?: boolean
}

const PARAMETER = /\{([^{}]+)\}/

/** Some documents tell operations on one path apart with a fragment or a query. */
export function pathOf({ path }: Operation): string {
  return path.split(/[?#]/, 1)[0]!
}

/** `/users/me` before `/users/{id}.json`, and that before `/users/{id}`. */
export function concreteFirst(operations: readonly Operation[]): Operation[] {
  const rankOf = (segment: string): number => (!segment.includes('{') ? 0 : /^\{[^{}]*\}$/.test(segment) ? 2 : 1)
  return operations
    .map((operation) => ({ operation, rank: operation.path.split('/').map(rankOf).join('') }))
    .sort((a, b) => naturalOrder(a.rank, b.rank))
    .map(({ operation }) => operation)
}

/** In the order in which they are to be tried. What stretches over several segments, or over any server, comes last. */
export function endpointsOf(
  api: Api,
  serversOf: (operation: Operation) => readonly Server[],
  operations: readonly Operation[] = api.operations(),
): Endpoint[] {
  const [plain, stretched, loose]: [Endpoint[], Endpoint[], Endpoint[]] = [[], [], []]
  for (const operation of concreteFirst(operations)) {
    const names = multiSegmentNames(api, operation)
    for (const { base, prefix = '', isLoose } of serversOf(operation)) {
      const template = prefix + pathOf(operation)
      ;(isLoose ? loose : plain).push({ operation, base, isLoose, path: bracedPattern(template, base) })
      if (names.length > 0) stretched.push({ operation, base, isLoose, path: stretchedPattern(template, names, base) })
    }
  }
  const length = ({ operation }: Endpoint): number => splitPath(operation.path).length
  return [...plain, ...loose, ...stretched.sort((a, b) => length(b) - length(a))]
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
