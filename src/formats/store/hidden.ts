import { isJsonObject, own, type Json, type JsonObject } from '../../basics/json'
import { spelledLike } from '../../basics/spelling'

/** An item without the fields of these names, which may be nested and lead through lists. */
export function withoutFields(item: JsonObject, names: readonly string[]): JsonObject {
  return names.reduce<Json>(without, item) as JsonObject
}

function without(value: Json, name: string): Json {
  if (Array.isArray(value))
    return spelledLike(
      value.map((item) => without(item, name)),
      value,
    )
  if (!isJsonObject(value)) return value
  if (Object.hasOwn(value, name)) {
    const { [name]: _, ...rest } = value
    return spelledLike(rest, value)
  }
  const [first = name, rest] = name.split(/\.(.*)/s)
  const inner = own(value, first)
  return rest === undefined || inner === undefined
    ? value
    : spelledLike({ ...value, [first]: without(inner, rest) }, value)
}
