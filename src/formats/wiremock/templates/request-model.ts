import type { Json } from '../../../basics/json'
import { percentDecode, toBase64 } from '../../../basics/text'
import type { Exchange } from '../../../engine/exchange'
import { partText } from '../../../engine/multipart'
import { listsByName, type RequestView } from '../../../engine/request-view'
import { Budget } from '../../../languages/budget'
import type { Rendering } from '../../../languages/handlebars/dialect'
import type { BaseUrl } from '../../base-url'
import type { TemplateScope } from '../../templating/helpers'
import { queryOf } from '../url'
import { listOrSingle, orderedMap, printingAs } from './values'

/** The data of a response template: `request` and `parameters`. */
export function renderingOf(
  { request, session }: Exchange,
  base: BaseUrl,
  params: (request: RequestView) => Record<string, string>,
  parameters: Json,
): Rendering<TemplateScope> {
  const { url } = request
  const named = Object.entries(request.derive(params))
  const sentPath = base.pathOf(request)
  // Under a path template, WireMock leaves the path as it was sent.
  const path = named.length > 0 ? sentPath : percentDecode(sentPath)
  const segments = path
    .split('/')
    .slice(1)
    .filter((segment, index, all) => segment !== '' || index < all.length - 1)
  const method = (): string => request.method
  const pathModel = printingAs(
    Object.assign([...segments], Object.fromEntries(named.filter(([name]) => name !== 'length'))),
    () => path,
  )
  const line = {
    // An object in WireMock, so `eq` finds it equal to no text.
    method: printingAs({ name: request.method }, method, method),
    scheme: url.protocol.slice(0, -1),
    host: url.hostname,
    port: request.port,
    baseUrl: url.origin + base.prefix,
    url: sentPath + url.search,
    path: pathModel,
    pathSegments: pathModel,
    query: byName(inHashOrder(request.derive(queryOf))),
    clientIp: '127.0.0.1',
  }
  let id: string | undefined
  const model = {
    ...line,
    requestLine: line,
    headers: ignoringCase(byName([['host', url.host], ...request.headerList])),
    cookies: byName(request.cookies),
    body: request.text,
    multipart: request.parts.length > 0,
    get id() {
      return (id ??= session.random.uuid())
    },
    get bodyAsBase64() {
      return toBase64(request.bytes)
    },
    get parts() {
      const parts = request.parts.map((part) => {
        const binary = !/^text\/|json|xml/.test(part.headers.get('content-type') ?? '')
        return [
          part.name,
          {
            name: part.name,
            binary,
            headers: ignoringCase(byName([...part.headers])),
            body: partText(part),
            bodyAsBase64: toBase64(part.bytes),
          },
        ]
      })
      return Object.fromEntries(parts) as unknown
    },
  }
  return {
    data: { request: model, parameters },
    scope: { request, random: session.random },
    budget: new Budget(request.limits),
  }
}

export function byName(pairs: readonly [string, string][]): Record<string, string[]> {
  return orderedMap([...listsByName(pairs)].map(([name, values]) => [name, listOrSingle(values)]))
}

/** The order of a Java `HashMap`, in which WireMock lists the query. */
function inHashOrder(pairs: readonly [string, string][]): [string, string][] {
  const count = new Set(pairs.map(([name]) => name)).size
  const buckets = Math.max(16, 2 ** Math.ceil(Math.log2(count / 0.75)))
  const bucketOf = (name: string): number => {
    const hash = name.split('').reduce((sum, char) => (Math.imul(sum, 31) + char.charCodeAt(0)) | 0, 0)
    return (hash ^ (hash >>> 16)) & (buckets - 1)
  }
  return pairs.toSorted(([a], [b]) => bucketOf(a) - bucketOf(b))
}

function ignoringCase<T>(lowerCased: Record<string, T>): Record<string, T> {
  const lower = (key: string | symbol): string | symbol => (typeof key === 'string' ? key.toLowerCase() : key)
  return new Proxy(lowerCased, {
    get: (target, key) => Reflect.get(target, lower(key)),
    getOwnPropertyDescriptor: (target, key) => Reflect.getOwnPropertyDescriptor(target, lower(key)),
  })
}
