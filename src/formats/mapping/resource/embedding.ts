import { jsonText, own, type JsonObject } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import { spelledLike } from '../../../basics/spelling'
import type { Exchange } from '../../../engine/exchange'
import type { FormatContext } from '../../format'
import type { Collection } from './collection'
import { referenceTo } from './items'
import { RequestError } from './request-error'

/** json-server's `_embed`: the children that another resource holds, or with a singular name the parent. */
export function embed(
  items: JsonObject[],
  { name, collection }: { name: string; collection: Collection },
  { request, session }: Exchange,
  resources: FormatContext['resources'],
): JsonObject[] {
  const names = request.query.getAll('_embed').flatMap((value) => value.split(','))
  return names.reduce((embedded, wanted) => {
    const children = resources.get(wanted)
    const parents = [...resources].find(([other]) => referenceTo(other) === `${wanted}Id`)?.[1]
    if (!children && !parents) throw new RequestError(400, `No resource is named ${wanted}`)
    const groups = new Map<string, JsonObject[]>()
    for (const other of (children ?? parents!)(session))
      getOrCreate(groups, jsonText(own(other, children ? referenceTo(name) : 'id')), (): JsonObject[] => []).push(other)
    return embedded.map((item) => {
      const related = children
        ? (groups.get(collection.keyOf(item)) ?? [])
        : groups.get(jsonText(own(item, `${wanted}Id`)))?.[0]
      return spelledLike({ ...item, [wanted]: related ?? null }, item)
    })
  }, items)
}
