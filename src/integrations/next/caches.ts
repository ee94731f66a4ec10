import type { ServerResponse } from 'node:http'
import { warnOfMissingInternal } from '../../runners/runner'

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

/**
 * Keeps Next.js from storing a mocked answer, and from sharing one between owners. What it has prerendered is still served.
 * Returns a function to call with each finished response, which warns if Next.js has rendered it without those internals.
 */
export function keepNextCachesOut(owner: () => string): ((response: ServerResponse) => void) | undefined {
  if (!Reflect.defineProperty(globalThis, DONE, { value: owner })) return undefined
  const missing = new Set(['__incrementalCache', 'cacheKeyFn'])
  Reflect.set(globalThis, Symbol.for('@next/cache-handlers'), { DefaultCache: KEEPS_NOTHING })

  let latest: object | undefined
  Object.defineProperty(globalThis, '__incrementalCache', {
    configurable: true,
    get: () => latest,
    set: (cache: object | undefined) => {
      if (cache && bypass(Object.getPrototypeOf(cache), owner)) missing.delete('__incrementalCache')
      latest = cache
    },
  })

  // Requests for one page that come together share a rendering, by a key from a class that nothing exports.
  // oxlint-disable-next-line no-extend-native -- the only way to that class
  Object.defineProperty(Object.prototype, 'cacheKeyFn', {
    configurable: true,
    set(this: object, keyOf: ((request: unknown) => unknown) | undefined) {
      const isOfPages = 'batch' in this && (!keyOf || String(keyOf).includes('isOnDemandRevalidate'))
      if (isOfPages) missing.delete('cacheKeyFn')
      const owned = (key: unknown): unknown => (typeof key === 'string' ? `${key} ${owner()}` : key)
      const value = isOfPages ? (request: unknown): unknown => owned(keyOf ? keyOf(request) : request) : keyOf
      Object.defineProperty(this, 'cacheKeyFn', { value, configurable: true, enumerable: true, writable: true })
    },
  })

  return (response) => {
    if (!/\brsc\b/i.test(String(response.getHeader('vary'))) || response.statusCode !== 200) return
    for (const name of missing)
      warnOfMissingInternal('Next.js', name, 'Tests may share mocked answers through its caches.')
    missing.clear()
  }
}

/** Whether the class has the methods that it takes. */
function bypass(prototype: IncrementalCache, owner: () => string): boolean {
  if (Object.hasOwn(prototype, DONE)) return true
  const { get, set, generateCacheKey } = prototype
  if (!get || !set || !generateCacheKey) return false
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
  return true
}
