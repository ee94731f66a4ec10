import { isJsonObject, own, setOwn, type Json, type JsonObject } from '../../basics/json'
import { spelledLike } from '../../basics/spelling'

export function isNumber(value: Json | undefined): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

/** What an item has under `name`, which may be nested and lead through lists. A field of that very name comes first. */
export function valuesAt(value: Json | undefined, name: string): Json[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, name))
  if (!isJsonObject(value)) return []
  if (Object.hasOwn(value, name)) return [value[name]!]
  const dot = name.indexOf('.')
  return dot === -1 ? [] : valuesAt(own(value, name.slice(0, dot)), name.slice(dot + 1))
}

/** The same, and for a value that is a list its items too. */
export function withItemsOfLists(item: JsonObject, name: string): Json[] {
  return valuesAt(item, name).flatMap((value) => (Array.isArray(value) ? [value, ...value] : [value]))
}

/** A copy with `value` under `name`. A field that is new goes first. */
export function withField(item: JsonObject, name: string, value: Json, isNested: boolean = false): JsonObject {
  const [key = name, rest] = isNested ? name.split(/\.(.*)/s) : []
  const inner = own(item, key)
  const field = { [key]: rest === undefined ? value : withField(isJsonObject(inner) ? inner : {}, rest, value, true) }
  if (inner === undefined) return spelledLike({ ...field, ...item }, field, item)
  return inner === field[key] ? item : spelledLike({ ...item, ...field }, item, field)
}

/** RFC 7386. */
export function mergePatch(target: Json | undefined, patch: JsonObject): JsonObject {
  const original = isJsonObject(target) ? target : {}
  const merged = { ...original }
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) delete merged[name]
    else setOwn(merged, name, isJsonObject(value) ? mergePatch(own(merged, name), value) : value)
  }
  return spelledLike(merged, original, patch)
}

/** The field by which other items refer to those of a collection: `postId` for `posts`. */
export function referenceTo(collection: string): string {
  return `${collection.replace(/ies$/, 'y').replace(/(?<=ss|x|ch|sh)es$|s$/, '')}Id`
}
