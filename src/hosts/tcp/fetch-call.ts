import { AsyncLocalStorage } from 'node:async_hooks'
import type { FetchSettings } from '../../engine/fetch-settings'
import type { NetworkError, Passthrough } from '../../engine/reply'
import type { Outcome } from '../../instance/dispatch'
import type { MockInstance, TestScope } from '../../instance/mock-instance'
import { noteSent, noteUnsent } from './unsent'

/** A call of the global `fetch` that Node's own is carrying out. All its requests, those after a redirect too, belong to it. */
export interface FetchCall extends Pick<Passthrough, 'onResponse'> {
  settings: FetchSettings
  instances: readonly MockInstance[]
  scopes: readonly TestScope[]
  /** Set if the mocks have been asked about the first request already. Its sender takes it. */
  decided?: Outcome
  /** Why the mocks have refused one of its requests. */
  refusal?: NetworkError
  /** Told when one of its requests has reached the mocks. */
  onArrival?(): void
}

/** Takes over what a passthrough asks of the whole call. */
export function passOn(call: FetchCall, { includesRedirects, onResponse }: Passthrough): void {
  if (includesRedirects) call.instances = []
  call.onResponse ??= onResponse
}

const calls = new AsyncLocalStorage<FetchCall | undefined>()
const running = new Set<FetchCall>()

export async function duringFetchCall<T>(call: FetchCall, send: () => Promise<T>): Promise<T> {
  running.add(call)
  noteUnsent(call)
  // Node's `fetch` may take many turns to write, as when it first compiles its parser. A test must not end in between.
  const arrival = new Promise<void>((resolve) => (call.onArrival = resolve))
  if (!call.decided) for (const { uploads } of call.scopes) uploads.add(arrival)
  try {
    return await calls.run(call, send)
  } finally {
    running.delete(call)
    noteSent(call)
    call.onArrival!()
    // Before Node 24, a storage that is in use slows every promise.
    if (running.size === 0) calls.disable()
  }
}

export function currentFetchCall(): FetchCall | undefined {
  const call = running.size > 0 ? calls.getStore() : undefined
  return call && running.has(call) ? call : undefined
}

/** For the code of a handler, whose own requests are no part of the call that it answers. */
export function outsideFetchCalls<T>(work: () => T): T {
  return running.size > 0 ? calls.run(undefined, work) : work()
}
