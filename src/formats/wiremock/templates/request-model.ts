import type { Json } from '../../../basics/json'
import { toBase64 } from '../../../basics/text'
import type { Exchange } from '../../../engine/exchange'
import { partText } from '../../../engine/multipart'
import { valuesNamed, type RequestView } from '../../../engine/request-view'
import { Budget } from '../../../languages/budget'
import type { Rendering } from '../../../languages/handlebars/dialect'
import type { BaseUrl } from '../../base-url'
import type { TemplateScope } from '../../templating/helpers'
import { listOrSingle, printingAs } from './values'

/** The data of a response template: `request` and `parameters`. */
export function renderingOf(
  { request, session }: Exchange,
  base: BaseUrl,
  params: (request: RequestView) => Record<string, string>,
  parameters: Json,
): Rendering<TemplateScope> {
  const { url } = request
  const path = base.pathOf(request)
  const segments = path
    .split('/')
    .slice(1)
    .filter((segment, index, all) => segment !== '' || index < all.length - 1)
  const named = Object.entries(request.derive(params))
  const pathModel = printingAs(
    Object.assign([...segments], Object.fromEntries(named.filter(([name]) => name !== 'length'))),
    () => path,
  )
  const line = {
    method: request.method,
    scheme: url.protocol.slice(0, -1),
    host: url.hostname,
    port: Number(url.port || (url.protocol === 'https:' ? 443 : 80)),
    baseUrl: url.origin + base.prefix,
    url: path + url.search,
    path: pathModel,
    pathSegments: pathModel,
    query: byName([...request.query]),
    clientIp: '127.0.0.1',
  }
  let id: string | undefined
  const model = {
    ...line,
    requestLine: line,
    headers: ignoringCase(byName([['host', url.host], ...request.headers])),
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
        const binary = !/^text\/|json|xml/.test(part.headers.get('content-type') ?? 'text/')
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
  return Object.fromEntries(
    [...new Set(pairs.map(([name]) => name))].map((name) => [name, listOrSingle(valuesNamed(pairs, name))]),
  )
}

function ignoringCase<T>(lowerCased: Record<string, T>): Record<string, T> {
  const lower = (key: string | symbol): string | symbol => (typeof key === 'string' ? key.toLowerCase() : key)
  return new Proxy(lowerCased, {
    get: (target, key) => Reflect.get(target, lower(key)),
    getOwnPropertyDescriptor: (target, key) => Reflect.getOwnPropertyDescriptor(target, lower(key)),
  })
}
