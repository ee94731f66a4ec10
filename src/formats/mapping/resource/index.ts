import { cloneJson, isJsonObject, stringifyJson, type JsonObject } from '../../../basics/json'
import type { Exchange } from '../../../engine/exchange'
import type { HeaderList, HttpReply } from '../../../engine/reply'
import type { Route } from '../../../engine/route'
import type { Session } from '../../../engine/session'
import type { Field } from '../../../load/field'
import { withMethods } from '../../matching/subjects'
import { createTemplateCompiler } from '../../templating/compiler'
import type { MappingContext } from '../context'
import { underDelayOf } from '../delay'
import { compileJsonText, type Dynamic } from '../json-template'
import { RESOURCE_KEYS } from '../keys'
import { compilePath } from '../request'
import { stateChecks } from '../state'
import { grouped, Hit, spelledJson, TEMPLATE_NAMES } from '../template-data'
import { Collection } from './collection'
import { readItems } from './data'
import { embed } from './embedding'
import { mergePatch, valuesAt } from './items'
import { list } from './listing'
import { Parents } from './parents'
import { RequestError } from './request-error'

const MOST_WARNINGS = 20

type Action = (hit: Hit) => HttpReply

export function compileResource(entry: Field, context: MappingContext): Route[] {
  context.problems.checkKeys(entry, RESOURCE_KEYS)
  const field = entry.require('resource')
  const path = field.text().replace(/\/$/, '')
  const resource = new Resource(entry, path, context)
  const name = entry.get('name')?.text()

  const routesOf = (actions: Record<string, Action>, text: string): Route[] => {
    const { target, checks, params } = compilePath(text, field, context)
    const hitOf = (exchange: Exchange): Hit => new Hit(exchange, params, context.parsers)
    const when = stateChecks(entry, context, hitOf)
    return Object.entries(actions).map(([method, action]) => ({
      label: name ? `${name} (${method} ${text})` : `${method} ${text}`,
      location: () => entry.location(),
      ...withMethods([method], { target, checks: [...checks, ...when] }),
      claimsAssets: true,
      respond: (exchange) => {
        try {
          return action(hitOf(exchange))
        } catch (error) {
          if (error instanceof RequestError) return jsonReply(error.status, stringifyJson({ error: error.message }))
          throw error
        }
      },
    }))
  }
  const routes = [...routesOf(resource.onCollection, path || '/'), ...routesOf(resource.onItem, `${path}/:key`)]
  return underDelayOf(entry, routes, context.problems)
}

class Resource {
  readonly #name: string
  readonly #collectionIn: (session: Session) => Collection
  readonly #parents: Parents
  readonly #envelope?: Dynamic<string>
  readonly #warned = new Set<string>()

  constructor(
    entry: Field,
    private readonly path: string,
    private readonly context: MappingContext,
  ) {
    const key = entry.get('key')?.text() ?? 'id'
    const items = readItems(entry.get('data'), key, context)
    const envelope = entry.get('list')
    this.#name = path.slice(path.lastIndexOf('/') + 1)
    this.#collectionIn = (session) => session.slot(entry, () => new Collection(items, key))
    this.#parents = new Parents(path, key, items)
    if (envelope) {
      const compileTemplate = createTemplateCompiler(context, [...TEMPLATE_NAMES, 'items', 'total', 'page', 'pages'])
      this.#envelope = compileJsonText(envelope, { ...context, compileTemplate })
    }
    if (!context.resources.has(this.#name))
      context.resources.set(this.#name, (session) => this.#collectionIn(session).items)
  }

  readonly onCollection: Record<string, Action> = {
    GET: (hit) => {
      const { exchange, params } = hit
      const { items: all, initial } = this.#collectionIn(exchange.session)
      const isField = (name: string): boolean =>
        [initial, all].some((items) => items.some((item) => valuesAt(item, name).length > 0))
      const onUnknown = (name: string): void => void (all.length > 0 && this.#warnOf(name))
      const listing = list(all.filter(this.#parents.hold(params)), exchange.request.query, isField, onUnknown)
      const items = this.#embed(listing.items, exchange)
      const text = this.#envelope?.render(hit.with({ ...listing, items })) ?? stringifyJson(items)
      return jsonReply(200, text, [['x-total-count', String(listing.total)]])
    },
    POST: (hit) => {
      const { request, session } = hit.exchange
      const collection = this.#collectionIn(session)
      const item = collection.add(this.#parents.adopt(hit.params, bodyOf(hit)), session.random)
      const location = `${request.path.replace(/\/$/, '')}/${encodeURIComponent(collection.keyOf(item))}`
      return jsonReply(201, stringifyJson(item), [['location', location]])
    },
  }

  readonly onItem: Record<string, Action> = {
    GET: (hit) => jsonReply(200, stringifyJson(this.#embed([this.#itemOf(hit)], hit.exchange)[0])),
    PUT: (hit) => this.#update(hit, () => bodyOf(hit)),
    PATCH: (hit) => this.#update(hit, (item) => mergePatch(item, bodyOf(hit))),
    DELETE: (hit) => {
      this.#collectionIn(hit.exchange.session).remove(this.#itemOf(hit))
      return { status: 204, headers: [] }
    },
  }

  #itemOf({ exchange: { request, session }, params }: Hit): JsonObject {
    return this.#collectionIn(session).get(request.segments.at(-1)!, this.#parents.hold(params))
  }

  #update(hit: Hit, change: (item: JsonObject) => JsonObject): HttpReply {
    const old = this.#itemOf(hit)
    const body = this.#parents.adopt(hit.params, change(old), old)
    return jsonReply(200, stringifyJson(this.#collectionIn(hit.exchange.session).replace(old, body)))
  }

  #embed(items: JsonObject[], exchange: Exchange): JsonObject[] {
    if (items.some((item) => Object.hasOwn(item, '_embed'))) return items
    return embed(
      items,
      { name: this.#name, collection: this.#collectionIn(exchange.session) },
      exchange,
      this.context.resources,
    )
  }

  #warnOf(name: string): void {
    // Requests choose the names, so the list must end.
    if (this.#warned.has(name) || this.#warned.size >= MOST_WARNINGS) return
    this.#warned.add(name)
    console.warn(
      `mockweave: No item of ${this.path} has the field ${JSON.stringify(name)}, so that parameter filters all of them out.`,
    )
  }
}

function bodyOf({ exchange: { request } }: Hit): JsonObject {
  const json = request.derive(spelledJson)
  if (isJsonObject(json)) return cloneJson(json)
  if (json === undefined && request.form.length > 0 && !/^\s*[{[]/.test(request.text)) return grouped(request.form)
  throw new RequestError(400, 'The body must be a JSON object')
}

function jsonReply(status: number, body: string, headers: HeaderList = []): HttpReply {
  return { status, headers: [['content-type', 'application/json'], ...headers], body }
}
