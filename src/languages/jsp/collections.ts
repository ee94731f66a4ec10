function withMethods<T extends object>(target: T, methods: Record<string | symbol, unknown>): T {
  for (const name of Reflect.ownKeys(methods))
    if (!Object.hasOwn(target, name)) Object.defineProperty(target, name, { value: methods[name] })
  return target
}

/** An array that also prints and answers as a `java.util.List`. */
export function javaList<T>(items: readonly T[]): T[] {
  return withMethods([...items], {
    toString: () => `[${items.join(', ')}]`,
    size: () => items.length,
    get: (index: number) => items[index],
    isEmpty: () => items.length === 0,
    contains: (item: T) => items.includes(item),
  })
}

/** An object that also prints and answers as a `java.util.Map`. Values are read only when they are used. */
export function javaMap(keys: readonly string[], read: (key: string) => unknown): object {
  const known = new Set<string | symbol>(keys)
  const get = (key: string): unknown => read(key) ?? null
  const methods = withMethods(Object.create(null) as Record<string | symbol, unknown>, {
    [Symbol.toPrimitive]: () => `{${keys.map((key) => `${key}=${String(get(key))}`).join(', ')}}`,
    [Symbol.iterator]: () => keys.map(get).values(),
    toString: () => String(map),
    get,
    size: () => keys.length,
    isEmpty: () => keys.length === 0,
    containsKey: (key: string) => get(key) !== null,
    keySet: () => javaList(keys),
    values: () => javaList(keys.map(get)),
  })
  const map: object = new Proxy(Object.create(null) as object, {
    get: (_, key) => (typeof key === 'string' ? (read(key) ?? methods[key] ?? null) : methods[key]),
    has: (_, key) => typeof key === 'string' && get(key) !== null,
    ownKeys: () => [...keys],
    getOwnPropertyDescriptor: (_, key) =>
      known.has(key) ? { enumerable: true, configurable: true, get: () => get(key as string) } : undefined,
  })
  return map
}
