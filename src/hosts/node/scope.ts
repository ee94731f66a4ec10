import { AsyncLocalStorage } from 'node:async_hooks'
import { andFinally } from '../../basics/maybe-async'
import type { Scope } from '../../instance/platform'

// One for all instances, and off while none needs it: before Node 24, each that is on slows every promise.
const storage = new AsyncLocalStorage<ReadonlyMap<object, unknown>>()
let open = 0

export function createScope<T>(): Scope<T> {
  const key = {}
  let isCounted = false
  let isClosed = false
  let running = 0
  const releaseIfDone = (): void => {
    if (!isCounted || !isClosed || running > 0) return
    isCounted = false
    if (--open === 0) storage.disable()
  }
  return {
    current: () => (isCounted ? (storage.getStore()?.get(key) as T | undefined) : undefined),
    run: (value, run) => {
      if (!isCounted) open++
      isCounted = true
      running++
      return andFinally(
        () => storage.run(new Map(storage.getStore()).set(key, value), run),
        () => {
          running--
          releaseIfDone()
        },
      )
    },
    close: () => {
      isClosed = true
      releaseIfDone()
    },
  }
}

export type InScopes = <T>(work: () => T) => T

/** Once `isolate` is in use, a function that runs work in the present scopes from anywhere. No other context goes with it. */
export function captureScopes(): InScopes | undefined {
  if (open === 0) return undefined
  const scopes = storage.getStore() ?? new Map()
  // Running would turn on a storage that has been turned off.
  return (work) => (open > 0 ? storage.run(scopes, work) : work())
}
