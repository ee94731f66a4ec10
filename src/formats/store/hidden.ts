import { isJsonObject, own, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { spelledLike } from '../../basics/spelling'
import { withField } from './items'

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
    // A client may have sent the key "card.pin" beside the nested field.
    return without(spelledLike(rest, value), name)
  }
  const [first = name, rest] = name.split(/\.(.*)/s)
  const inner = own(value, first)
  return rest === undefined || inner === undefined
    ? value
    : spelledLike({ ...value, [first]: without(inner, rest) }, value)
}

/** `body` with the field `name` of `old`, unless it has one. `hidden` are all the names that the client has not seen. */
export function withKeptField(body: JsonObject, old: JsonObject, name: string, hidden: readonly string[]): JsonObject {
  if (Object.hasOwn(old, name)) return Object.hasOwn(body, name) ? body : withField(body, name, old[name]!)
  const [first = name, rest] = name.split(/\.(.*)/s)
  const [before, sent] = [own(old, first), own(body, first)]
  if (rest === undefined) return body
  const inner = hidden.flatMap((other) => (other.startsWith(`${first}.`) ? other.slice(first.length + 1) : []))
  if (isJsonObject(before)) {
    const given = isJsonObject(sent) ? sent : {}
    const kept = withKeptField(given, before, rest, inner)
    return kept === given ? body : withField(body, first, kept)
  }
  if (!Array.isArray(before) || !Array.isArray(sent)) return body
  // A list may have been reordered, so its items are told by their id, or else by all that the client has seen.
  const markOf = (item: JsonObject): string => stringifyJson(own(item, 'id') ?? withoutFields(item, inner))
  const olds = before.filter(isJsonObject)
  const items = sent.map((item) => {
    if (!isJsonObject(item)) return item
    const index = olds.findIndex((other) => markOf(other) === markOf(item))
    return index === -1 ? item : withKeptField(item, olds.splice(index, 1)[0]!, rest, inner)
  })
  return withField(body, first, spelledLike(items, sent))
}
