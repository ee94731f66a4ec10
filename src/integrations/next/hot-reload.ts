import type { intercept } from '../../hosts/node/intercept'

/** After an edit, Next.js puts back the `fetch` that it found at its start. This keeps the mocked one in its place. */
export function throughHotReloads(start: typeof intercept): typeof intercept {
  return (instances) => {
    const realFetch = globalThis.fetch
    const stop = start(instances)
    if (!process.env.NEXT_RUNTIME) return stop
    const mockedFetch = globalThis.fetch
    let current = mockedFetch
    const set = (given: typeof fetch): void => void (current = given === realFetch ? mockedFetch : given)
    Object.defineProperty(globalThis, 'fetch', { get: () => current, set })
    return () => {
      Object.defineProperty(globalThis, 'fetch', { value: current, writable: true })
      stop()
    }
  }
}
