import { toBytes } from '../../basics/text'
import { toResponse } from '../../engine/reply'
import type { MockInstance } from '../../instance/mock-instance'
import { fetchReply, type Fetched } from './fetch-reply'

/**
 * Replaces the global `fetch`. MSW's interceptor of it is not used: that one turns a redirected POST into a network
 * error, forgets the method on a 307, follows a loop of redirects for ever, and builds every response twice.
 */
export function interceptFetch(current: () => MockInstance[]): () => void {
  const realFetch = globalThis.fetch
  // happy-dom's own fetch goes through `node:http`, where it would be intercepted again.
  const canSendOn = !('happyDOM' in globalThis)

  const mockedFetch: typeof fetch = async (input, init) => {
    const request = input instanceof Request && !init ? input : new Request(input, init)
    if (!request.url.startsWith('http')) return realFetch(input, init)
    const { signal } = request
    signal.throwIfAborted()

    const body = typeof init?.body === 'string' ? toBytes(init.body) : request.body
    const sendOn = (read?: Uint8Array): Promise<Response> => {
      const dispatcher = (init as { dispatcher?: unknown } | undefined)?.dispatcher
      return realFetch(request, {
        ...(read && request.body && { body: read as BodyInit }),
        ...(dispatcher ? { dispatcher } : {}),
      })
    }
    const fetching = fetchReply(current(), request, body, canSendOn ? sendOn : undefined)
    const result = await (init?.signal || typeof input === 'object' ? unlessAborted(fetching, signal) : fetching)
    return 'reply' in result ? stamp(toResponse(result.reply), result) : result
  }

  globalThis.fetch = mockedFetch
  return () => {
    if (globalThis.fetch === mockedFetch) globalThis.fetch = realFetch
  }
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason)
    signal.addEventListener('abort', abort)
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}

/** Gives a response what only a real `fetch` can. */
function stamp(response: Response, fetched: Fetched): Response {
  const { clone } = response
  return Object.defineProperties(response, {
    url: { value: fetched.url.split('#', 1)[0], configurable: true },
    redirected: { value: fetched.redirected, configurable: true },
    type: { value: 'basic', configurable: true },
    clone: { value: () => stamp(clone.call(response), fetched), configurable: true, writable: true },
  })
}
