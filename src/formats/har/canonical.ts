import { isJsonObject, type Json } from '../../basics/json'

export function byName<Value>(pairs: Iterable<[string, Value]>): [string, Value][] {
  return [...pairs].sort(([a], [b]) => Number(a > b) - Number(a < b))
}

export function withSortedKeys(value: Json): Json {
  if (Array.isArray(value)) return value.map(withSortedKeys)
  return isJsonObject(value)
    ? Object.fromEntries(byName(Object.entries(value)).map(([key, item]) => [key, withSortedKeys(item)]))
    : value
}
