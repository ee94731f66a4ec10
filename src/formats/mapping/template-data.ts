import { mapValues, type Json } from '../../basics/json'
import { spelledAs } from '../../basics/spelling'
import { percentDecode } from '../../basics/text'
import type { Exchange } from '../../engine/exchange'
import type { Random } from '../../engine/random'
import { listsByName, type RequestView } from '../../engine/request-view'
import { Budget } from '../../languages/budget'
import type { Rendering } from '../../languages/handlebars/dialect'
import type { TemplateScope } from '../templating/helpers'
import { graphqlOf } from './graphql'
import type { Parsers } from './parsing'

export const spelledJson = ({ json, text }: RequestView): Json | undefined => json && spelledAs(json, text)

const DATA: Record<string, (request: RequestView, hit: Hit) => unknown> = {
  method: ({ method }) => method,
  url: ({ url }) => url.href,
  path: ({ path }) => path,
  params: (_, { params }) => params,
  query: ({ query }) => grouped(query),
  headers: ({ headerList }) => Object.fromEntries(headerList),
  cookies: ({ cookies }) => mapValues(Object.fromEntries(cookies.toReversed()), percentDecode),
  form: ({ form }) => grouped(form),
  body: ({ text }) => text,
  json: (request) => request.derive(spelledJson),
  parsing: (request, { parsers }) =>
    lazyRecord([...parsers.keys()], (name) => request.derive(parsers.get(name)!.parse)),
  state: (_, { exchange }) => exchange.session.state,
  variables: (request) => graphqlOf(request)?.variables,
}

export const TEMPLATE_NAMES = Object.keys(DATA)

/** A request that a mapping has matched, as its templates see it. */
export class Hit {
  #rendering?: Rendering<TemplateScope>

  constructor(
    readonly exchange: Exchange,
    private readonly readParams: (request: RequestView) => Record<string, string>,
    readonly parsers: Parsers,
    /** More names for templates, beside those of the request. */
    private readonly extra?: Readonly<Record<string, unknown>>,
    /** In place of the session's. */
    private readonly random?: Random,
  ) {}

  with(extra: Readonly<Record<string, unknown>>, random: Random | undefined = this.random): Hit {
    return new Hit(this.exchange, this.readParams, this.parsers, { ...this.extra, ...extra }, random)
  }

  get params(): Record<string, string> {
    return this.exchange.request.derive(this.readParams)
  }

  /** The values that templates see beside those of the request. */
  get locals(): Readonly<Record<string, unknown>> | undefined {
    return this.extra ? { ...this.exchange.locals, ...this.extra } : this.exchange.locals
  }

  get rendering(): Rendering<TemplateScope> {
    if (this.#rendering) return this.#rendering
    const { request, session } = this.exchange
    const { locals } = this
    return (this.#rendering = {
      data: lazyRecord(locals ? [...TEMPLATE_NAMES, ...Object.keys(locals)] : TEMPLATE_NAMES, (name) =>
        DATA[name] ? DATA[name](request, this) : locals![name],
      ),
      scope: { request, random: this.random ?? session.random },
      budget: new Budget(request.limits),
    })
  }
}

/** An object whose values are computed when a template first reads them. */
function lazyRecord(names: readonly string[], compute: (name: string) => unknown): Record<string, unknown> {
  const values: Record<string, unknown> = Object.create(null)
  const read = (name: string): unknown => (values[name] ??= compute(name))
  const isKnown = (name: string | symbol): name is string => names.includes(name as string)
  return new Proxy(values, {
    // Inside a block, Handlebars compares contexts with `!=`, which asks an object for a primitive.
    get: (_, name) =>
      name === Symbol.toPrimitive ? (): string => '[object Object]' : isKnown(name) ? read(name) : undefined,
    ownKeys: () => [...names],
    getOwnPropertyDescriptor: (_, name) =>
      isKnown(name) ? { value: read(name), enumerable: true, configurable: true, writable: true } : undefined,
  })
}

/** One value for a name, or a list where it repeats. */
export function grouped<Value>(pairs: Iterable<[string, Value]>): Record<string, Value | Value[]> {
  return Object.fromEntries([...listsByName(pairs)].map(([name, list]) => [name, list.length === 1 ? list[0]! : list]))
}

/** A near-miss report runs checks on requests that a template was never meant for. */
export function renderInCheck(template: { render(hit: Hit): string }, hit: Hit): string {
  try {
    return template.render(hit)
  } catch {
    return ''
  }
}
