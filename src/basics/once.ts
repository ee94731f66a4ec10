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

const MOST_REMEMBERED = 500
const LONGEST_REMEMBERED = 2000

/** Keeps the latest results of `compile`. Its text may come from requests, so it keeps only so many, and no long one. */
export function remembering<T>(compile: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>()
  return (text) => {
    if (text.length > LONGEST_REMEMBERED) return compile(text)
    if (results.size >= MOST_REMEMBERED && !results.has(text)) results.delete(results.keys().next().value!)
    // A copy, since a piece of a long text would keep all of that alive.
    return results.has(text)
      ? results.get(text)!
      : getOrCreate(results, (text = JSON.parse(JSON.stringify(text)) as string), () => compile(text))
  }
}
