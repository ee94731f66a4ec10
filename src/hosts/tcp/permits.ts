import { AsyncLocalStorage } from 'node:async_hooks'

/** A request that the mocks have let through already, and that is about to pass a socket. */
const permits = new AsyncLocalStorage<{ method: string; url: string; isUsed?: boolean }>()
let outstanding = 0

/** Lets the request that `send` makes by unasked. */
export async function withPermit<T>(method: string, url: string, send: () => Promise<T>): Promise<T> {
  outstanding++
  try {
    return await permits.run({ method, url }, send)
  } finally {
    // Before Node 24, a storage that is in use slows every promise.
    if (--outstanding === 0) permits.disable()
  }
}

/** To be called in the context of the request's sender. */
export function takePermit(method: string, url: string): boolean {
  const permit = permits.getStore()
  return permit?.method === method && permit.url === url && !permit.isUsed && (permit.isUsed = true)
}
