import { isJsonObject, stringifyJson, type Json } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import type { Route } from '../../../engine/route'
import type { CollectionSource } from '../../../engine/store'
import { Field } from '../../../load/field'
import { jsonReply } from '../../json-reply'
import { compileCollection } from '../../store/declaration'
import { mergePatch, referenceTo } from '../../store/items'
import { compileGuard } from '../auth/guard-loader'
import type { MappingContext } from '../context'
import { DATABASE_KEYS } from '../keys'
import type { Hit } from '../template-data'
import { bodyOf } from './body'
import { readableItems } from './embedding'
import { Resource } from './resource'
import { routesOf, type Actions } from './routes'

/** `resources`, which serves a file of json-server's: a resource for each list of items, and a single value for each other key. */
export function compileDatabase(entry: Field, context: MappingContext): Route[] {
  const { problems, files } = context
  problems.checkKeys(entry, DATABASE_KEYS)
  const given = entry.require('resources')
  const database = typeof given.raw === 'string' ? new Field(files.document(files.referencedBy(given))) : given
  if (!database.isMap)
    database.fail(
      '"resources" needs an object with a key for each resource',
      'For one list, write "resource" and "data".',
    )
  const parts = database.entries().filter(({ name }) => name !== '$schema')
  const lists = parts.filter(isListOfItems)
  return problems
    .each(parts, (part) =>
      lists.includes(part) ? listRoutes(part, lists, entry, context) : valueRoutes(part, entry, context),
    )
    .flat()
}

const pathOf = ({ name }: Field): string => `/${encodeURIComponent(name).replaceAll('*', '%2A')}`

function isListOfItems(part: Field): boolean {
  return part.isList && part.items().every((item) => item.isMap)
}

function listRoutes(part: Field, lists: readonly Field[], entry: Field, context: MappingContext): Route[] {
  const source: CollectionSource = compileCollection(entry, withIds(part), context, part.name)
  const at = (path: string): Resource => new Resource(entry, path, () => source, context)
  const resource = at(pathOf(part))
  if (!context.store.declared.has(part.name)) context.store.declared.set(part.name, source)
  readableItems.set(source, (hit) => resource.readable(hit))
  // Such as /posts/1/comments, where comments have a postId.
  const nested = lists
    .filter(({ name }) => /^\w+$/.test(name) && part.items().some((item) => item.child(referenceTo(name))))
    .flatMap((parent) =>
      at(`${pathOf(parent)}/:${referenceTo(parent.name)}${pathOf(part)}`).routes({ hasItems: false }),
    )
  return [...resource.routes(), ...nested]
}

/** json-server gives an id to each item that has none. */
function withIds(list: Field): Field {
  const items = list.items()
  if (items.every((item) => item.get('id'))) return list
  let highest = items.reduce((most, item) => Math.max(most, Math.floor(Number(item.get('id')?.textOrJson())) || 0), 0)
  return list.withValue(items.map((item) => (item.get('id') ? item.raw : { ...(item.raw as object), id: ++highest })))
}

function valueRoutes(part: Field, entry: Field, context: MappingContext): Route[] {
  const first = part.json()
  const guard = compileGuard(entry.child('user'), context)
  const action =
    (change?: (old: Json, hit: Hit) => Json): Actions[string] =>
    (hit) => {
      const refusal = guard?.refusal(hit)
      if (refusal) return refusal
      const byEntry = hit.exchange.session.slot(valueRoutes, () => new Map<Field, Map<string, Json>>())
      const values = getOrCreate(byEntry, entry, () => new Map<string, Json>())
      if (change) values.set(part.name, change(values.get(part.name) ?? first, hit))
      return jsonReply(200, values.has(part.name) ? stringifyJson(values.get(part.name)) : part.jsonText())
    }
  const writes: Actions = {
    PUT: action((_, hit) => bodyOf(hit)),
    PATCH: action((old, hit) => mergePatch(old, bodyOf(hit))),
  }
  return routesOf({ GET: action(), ...(isJsonObject(first) && writes) }, pathOf(part), entry, context)
}
