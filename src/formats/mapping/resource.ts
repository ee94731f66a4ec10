import { cloneJson, isJsonObject, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import type { Exchange } from '../../engine/exchange'
import type { HeaderList, HttpReply } from '../../engine/reply'
import type { Route } from '../../engine/route'
import { Field } from '../../load/field'
import { methodCheck } from '../matching/subjects'
import { Collection, mergePatch, RequestError } from './collection'
import type { MappingContext } from './context'
import { RESOURCE_KEYS } from './keys'
import { stateChecks } from './mapping'
import { compilePath } from './request'

type Action = (collection: Collection, exchange: Exchange) => HttpReply

const keyOf = ({ request }: Exchange): string => request.segments.at(-1)!

const ON_COLLECTION: Record<string, Action> = {
  GET: (collection, { request }) => {
    const { page, total } = collection.list(request.query)
    return jsonReply(200, page, [['x-total-count', String(total)]])
  },
  POST: (collection, exchange) => {
    const item = collection.add(bodyOf(exchange), exchange.session.random)
    const location = `${exchange.request.path.replace(/\/$/, '')}/${encodeURIComponent(collection.keyOf(item))}`
    return jsonReply(201, item, [['location', location]])
  },
}

const ON_ITEM: Record<string, Action> = {
  GET: (collection, exchange) => jsonReply(200, collection.get(keyOf(exchange))),
  PUT: (collection, exchange) =>
    jsonReply(
      200,
      collection.update(keyOf(exchange), () => bodyOf(exchange)),
    ),
  PATCH: (collection, exchange) =>
    jsonReply(
      200,
      collection.update(keyOf(exchange), (item) => mergePatch(item, bodyOf(exchange))),
    ),
  DELETE: (collection, exchange) => {
    collection.remove(keyOf(exchange))
    return { status: 204, headers: [] }
  },
}

export function compileResource(entry: Field, context: MappingContext): Route[] {
  context.problems.checkKeys(entry, RESOURCE_KEYS)
  const resource = entry.require('resource')
  const path = resource.text().replace(/\/$/, '')
  const key = entry.get('key')?.text() ?? 'id'
  const items = readItems(entry.get('data'), key, context)
  const when = stateChecks(entry, context)
  const name = entry.get('name')?.text()

  const routesOf = (actions: Record<string, Action>, target: string): Route[] => {
    const { shape, checks } = compilePath(target, resource, context.base)
    return Object.entries(actions).map(([method, action]) => ({
      label: name ? `${name} (${method} ${target})` : `${method} ${target}`,
      location: () => entry.location(),
      shape,
      checks: [...methodCheck([method]), ...checks, ...when],
      claimsAssets: true,
      respond: (exchange) => {
        try {
          return action(
            exchange.session.slot(entry, () => new Collection(items, key)),
            exchange,
          )
        } catch (error) {
          if (error instanceof RequestError) return jsonReply(error.status, { error: error.message })
          throw error
        }
      },
    }))
  }
  return [...routesOf(ON_COLLECTION, path || '/'), ...routesOf(ON_ITEM, `${path}/:key`)]
}

function readItems(data: Field | undefined, key: string, { files, problems }: MappingContext): JsonObject[] {
  if (!data) return []
  const list = typeof data.raw === 'string' ? new Field(files.document(files.referencedBy(data))) : data
  const seen = new Set<string>()
  return problems.each(list.items(), (item) => {
    if (!item.isMap) item.fail('An item of a resource must be an object')
    const field = item.get(key) ?? item.fail(`This item has no "${key}"`, 'Add it, or name another field with "key".')
    if (seen.has(field.textOrJson())) field.fail(`Another item already has the ${key} ${field.textOrJson()}`)
    seen.add(field.textOrJson())
    return item.json() as JsonObject
  })
}

function bodyOf({ request: { json } }: Exchange): JsonObject {
  if (!isJsonObject(json)) throw new RequestError(400, 'The body must be a JSON object')
  return cloneJson(json)
}

function jsonReply(status: number, value: Json, headers: HeaderList = []): HttpReply {
  return { status, headers: [['content-type', 'application/json'], ...headers], body: stringifyJson(value) }
}
