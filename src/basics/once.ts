/** Defers `compute` to its first use, and keeps the result. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined
  return () => (result ??= { value: compute() }).value
}

export function getOrCreate<Key, Value>(
  map: Pick<Map<Key, Value>, 'get' | 'has'> & { set(key: Key, value: Value): unknown },
  key: Key,
  create: () => Value,
): Value {
  const known = map.get(key)
  if (known !== undefined || map.has(key)) return known as Value
  const value = create()
  map.set(key, value)
  return value
}
