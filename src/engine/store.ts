import type { JsonObject } from '../basics/json'
import { suggest } from '../basics/suggest'
import type { Session } from './session'

/** The items of one kind in one session. An item is replaced and never changed, so callers must not change one either. */
export interface Collection {
  /** In the order in which they were added. */
  readonly items: readonly JsonObject[]
  /** The items with which each session begins, where those are known ahead. */
  readonly initial: readonly JsonObject[]
  /** The field that identifies an item. */
  readonly key: string
  keyOf(item: JsonObject): string
  find(key: string): JsonObject | undefined
  /** It makes up a missing key. */
  add(body: JsonObject): JsonObject
  /** The key stays. */
  replace(old: JsonObject, body: JsonObject): JsonObject
  remove(item: JsonObject): void
  replaceAll(items: readonly JsonObject[]): void
}

/** A collection as a source declares it. */
export interface CollectionSource {
  key: string
  /** The fields that no answer shows. */
  hidden: string[]
  /** The fields in which no two items may have the same value. */
  unique: string[]
  open(session: Session): Collection
}

/** The collections of a source by name. It is a function, since an OpenAPI document has to be searched for its own. */
export type Catalog = () => ReadonlyMap<string, CollectionSource>

export function findCollection(catalogs: readonly Catalog[], name: string): CollectionSource | undefined {
  for (const catalog of catalogs) if (catalog().has(name)) return catalog().get(name)
  return undefined
}

export function hintForCollection(catalogs: readonly Catalog[], name: string): string {
  const known = [...new Set(catalogs.flatMap((catalog) => [...catalog().keys()]))]
  return suggest(name, known) ?? 'Declare it with "resource" or under "collections".'
}

export function catalogsOf(session: Session): Catalog[] {
  return session.layers.flatMap(({ set }) => set.catalogs ?? [])
}

/** Of several of one name, it is the one in front, such as that of an override. */
export function collectionNamed(session: Session, name: string): CollectionSource {
  const catalogs = catalogsOf(session)
  const source = findCollection(catalogs, name)
  if (source) return source
  throw new Error(`Unknown collection ${JSON.stringify(name)}. ${hintForCollection(catalogs, name)}`)
}
