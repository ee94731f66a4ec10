import { isJsonObject, type Json } from '../../basics/json'
import { naturalOrder } from '../../basics/order'

export function byName<Value>(pairs: Iterable<[string, Value]>): [string, Value][] {
  return [...pairs].sort(([a], [b]) => naturalOrder(a, b))
}

export function withSortedKeys(value: Json): Json {
  if (Array.isArray(value)) return value.map(withSortedKeys)
  return isJsonObject(value)
    ? Object.fromEntries(byName(Object.entries(value)).map(([key, item]) => [key, withSortedKeys(item)]))
    : value
}
