// Next.js has no public switch for its caches. Its own test mode turns them off too, but changes requests.

interface IncrementalCache {
  disableForTestmode: boolean
  get(key: string, context: { kind?: string }): Promise<object | null>
  set(...args: unknown[]): Promise<void>
  generateCacheKey(...args: unknown[]): Promise<string>
}

const KEEPS_NOTHING = {
  get: async (): Promise<undefined> => undefined,
  set: async (): Promise<void> => {},
  refreshTags: async (): Promise<void> => {},
  getExpiration: async (): Promise<number> => 0,
  updateTags: async (): Promise<void> => {},
  expireTags: async (): Promise<void> => {},
}

const DONE = Symbol.for('mockweave.next')

/** Keeps Next.js from storing a mocked answer, and from sharing one between owners. What it has prerendered is still served. */
export function keepNextCachesOut(owner: () => string): void {
  if (!Reflect.defineProperty(globalThis, DONE, { value: owner })) return
  Reflect.set(globalThis, Symbol.for('@next/cache-handlers'), { DefaultCache: KEEPS_NOTHING })

  let latest: object | undefined
  Object.defineProperty(globalThis, '__incrementalCache', {
    configurable: true,
    get: () => latest,
    set: (cache: object | undefined) => {
      if (cache) bypass(Object.getPrototypeOf(cache), owner)
      latest = cache
    },
  })

  // Requests for one page that come together share a rendering, by a key from a class that nothing exports.
  // oxlint-disable-next-line no-extend-native -- the only way to that class
  Object.defineProperty(Object.prototype, 'cacheKeyFn', {
    configurable: true,
    set(this: object, keyOf: ((request: unknown) => unknown) | undefined) {
      const isOfPages = 'batch' in this && (!keyOf || String(keyOf).includes('isOnDemandRevalidate'))
      const owned = (key: unknown): unknown => (typeof key === 'string' ? `${key} ${owner()}` : key)
      const value = isOfPages ? (request: unknown): unknown => owned(keyOf ? keyOf(request) : request) : keyOf
      Object.defineProperty(this, 'cacheKeyFn', { value, configurable: true, enumerable: true, writable: true })
    },
  })
}

function bypass(prototype: IncrementalCache, owner: () => string): void {
  if (Object.hasOwn(prototype, DONE) || !prototype.generateCacheKey) return
  const { get, set, generateCacheKey } = prototype
  Object.assign(prototype, {
    [DONE]: true,
    async get(this: IncrementalCache, key: string, context: { kind?: string }) {
      this.disableForTestmode = context.kind === 'FETCH'
      const entry = await get.call(this, key, context)
      return entry && { ...entry, isStale: undefined }
    },
    set(this: IncrementalCache, ...args: unknown[]) {
      this.disableForTestmode = true
      return set.apply(this, args)
    },
    // The dev server keeps answers under this key across a hot reload.
    async generateCacheKey(this: IncrementalCache, ...args: unknown[]) {
      return `${await generateCacheKey.apply(this, args)}${owner()}`
    },
  })
}
