import { jsonText, own, type JsonObject } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import { spelledLike } from '../../../basics/spelling'
import { findCollection, type Catalog, type Collection, type CollectionSource } from '../../../engine/store'
import { withoutFields } from '../../store/hidden'
import { referenceTo } from '../../store/items'
import { RequestError } from '../../store/request-error'
import type { Hit } from '../template-data'

/** For a collection with a resource: which of its items that resource would let a request read. */
export const readableItems = new WeakMap<CollectionSource, (hit: Hit) => (item: JsonObject) => boolean>()

/** json-server's `_embed`: the children that another collection holds, or with a singular name the parent. */
export function embed(
  items: readonly JsonObject[],
  { name, collection }: { name: string; collection: Collection },
  hit: Hit,
  catalogs: () => Catalog[],
): readonly JsonObject[] {
  const { request, session } = hit.exchange
  const names = request.query.getAll('_embed').flatMap((value) => value.split(','))
  return names.reduce((embedded, wanted) => {
    const children = findCollection(catalogs(), wanted)
    const source =
      children ??
      catalogs()
        .flatMap((catalog) => [...catalog()])
        .find(([other]) => referenceTo(other) === `${wanted}Id`)?.[1]
    if (!source) throw new RequestError(400, `No resource is named ${wanted}`)
    const isReadable = readableItems.get(source)?.(hit) ?? ((): boolean => true)
    const groups = new Map<string, JsonObject[]>()
    for (const other of source.open(session).items.filter(isReadable)) {
      const shown = withoutFields(other, source.hidden)
      getOrCreate(groups, jsonText(own(shown, children ? referenceTo(name) : source.key)), (): JsonObject[] => []).push(
        shown,
      )
    }
    return embedded.map((item) => {
      const related = children
        ? (groups.get(collection.keyOf(item)) ?? [])
        : groups.get(jsonText(own(item, `${wanted}Id`)))?.[0]
      return spelledLike({ ...item, [wanted]: related ?? null }, item)
    })
  }, items)
}
