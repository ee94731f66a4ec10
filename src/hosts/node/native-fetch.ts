import { messageOf } from '../../basics/errors'
import { duringFetchCall, type FetchCall } from '../tcp/fetch-call'
import { fetchFailed } from './fetch-reply'
import { nodeRealm } from './realm'

/** Where one copy of mockweave leaves the native `fetch` on its own, for another copy to find. */
export const NATIVE = Symbol.for('mockweave.nativeFetch')

/**
 * The `fetch` of Node or of undici, taken at import, before a test can stub it. There is none where the global one does not
 * use Node's sockets, as in Bun and Deno, or applies rules of its own, as happy-dom's does.
 */
export const nativeFetch = findNativeFetch()

function findNativeFetch(): typeof fetch | undefined {
  if (process.versions.bun || process.versions.deno || 'happyDOM' in globalThis) return undefined
  const usesNodesClasses = nodeRealm !== globalThis && globalThis.Response === nodeRealm.Response
  const found = (usesNodesClasses ? nodeRealm : globalThis).fetch as typeof fetch | undefined
  if (found && NATIVE in found) return found[NATIVE] as typeof fetch | undefined
  // undici's throws uncaught errors in a jsdom sandbox, unless these have been copied in as well.
  const canRun = 'clearImmediate' in globalThis && 'markResourceTiming' in globalThis.performance
  if (!usesNodesClasses && nodeRealm !== globalThis && !canRun) return undefined
  // A spy, whatwg-fetch and node-fetch.
  return found && ['mock', 'polyfill', 'isRedirect'].some((mark) => mark in found) ? undefined : found
}

/** A signal follows that of the caller only for as long as its request lives. */
const requestsOfBodies = new WeakMap<object, Request>()

/** Lets `send` carry a request out. The mocks see what it writes to its sockets. */
export async function fetchOverSockets(
  send: typeof fetch,
  request: Request,
  init: RequestInit | undefined,
  call: FetchCall,
): Promise<Response> {
  const { referrer, referrerPolicy } = request
  const { dispatcher } = (init ?? {}) as { dispatcher?: unknown }
  // Copying a request resets its referrer.
  const settings = { referrer, referrerPolicy, ...(dispatcher ? { dispatcher } : {}) }
  try {
    const response = await duringFetchCall(call, () => send(request, settings))
    call.onResponse?.(response.clone())
    if (response.body) requestsOfBodies.set(response.body, request)
    return response
  } catch (error) {
    const { failure, error: chosen } = (!request.signal.aborted && call.refusal) || {}
    throw chosen ?? (failure ? fetchFailed(failure, messageOf(failure)) : error)
  }
}
