import { abortReason, throwIfAborted } from '../../basics/abort'
import { DEFAULT_LIMITS } from '../../basics/limits'
import { toBytes } from '../../basics/text'
import { readStream } from '../../engine/body'
import type { MockInstance } from '../../instance/mock-instance'
import { withPermit } from '../tcp/permits'
import { withoutFragment, type Hop } from '../web/redirects'
import { withAbsoluteUrl } from './absolute-url'
import { fetchReply, isResponse, type FetchOptions } from './fetch-reply'
import { fetchedResponse, stamp } from './fetch-response'

/**
 * Replaces the global `fetch`. The sockets would catch its requests too, but at several times the cost. MSW's
 * interceptor is not used: it gets redirects wrong, and builds every response twice.
 */
export function interceptFetch(current: () => MockInstance[]): () => void {
  const realFetch = globalThis.fetch
  // happy-dom's own fetch would apply its CORS rules.
  const canSendOn = !('happyDOM' in globalThis)

  const mockedFetch: typeof fetch = async (input, init) => {
    // A copy, so that what the caller does to the request later changes nothing here.
    const request = new Request(withAbsoluteUrl(input), init)
    const { method, url, headers, signal, redirect, credentials, mode, cache, referrer } = request
    if (!url.startsWith('http')) return realFetch(input, init)
    throwIfAborted(signal)

    const given: unknown = init?.body
    const body = typeof given === 'string' ? toBytes(given) : request.body
    const isStreamed = typeof given === 'object' && given !== null && Symbol.asyncIterator in given
    const sendOn: FetchOptions['sendOn'] = canSendOn
      ? (hop) => sendForReal(realFetch, request, init, hop, isStreamed)
      : undefined
    const fetching = fetchReply(
      current(),
      { method, url: withoutFragment(url), headers, body, count: 0 },
      { signal, redirect, credentials, mode, cache, referrer, isStreamed, sendOn },
    )
    const isAbortable = init?.signal || (typeof input === 'object' && 'signal' in input)
    const { reply, arrival } = await (isAbortable ? unlessAborted(fetching, signal) : fetching)
    let response: Response
    if (isResponse(reply)) response = arrival.redirected ? stamp(reply, arrival) : reply
    else response = fetchedResponse(reply, arrival, isAbortable ? request : undefined)
    if (request.integrity) await checkIntegrity(realFetch, response, request.integrity)
    return response
  }

  globalThis.fetch = mockedFetch
  return () => {
    if (globalThis.fetch === mockedFetch) globalThis.fetch = realFetch
  }
}

/** One hop through the real `fetch`. Redirects come back to us, since the next request may be for a mock. */
async function sendForReal(
  realFetch: typeof fetch,
  request: Request,
  init: RequestInit | undefined,
  { method, url, headers, body, count }: Hop,
  isStreamed: boolean,
): Promise<{ response: Response; body: Hop['body'] }> {
  const { signal, mode, cache, credentials, referrer } = request
  const { dispatcher } = (init ?? {}) as { dispatcher?: unknown }
  const settings = { redirect: 'manual' as const, referrer, integrity: '', ...(dispatcher ? { dispatcher } : {}) }
  const send = (input: Request | string, more?: RequestInit): Promise<Response> =>
    withPermit(method, url, () => realFetch(input, { ...settings, ...more }))

  if (count === 0 && !ArrayBuffer.isView(body)) {
    // Still unread, it goes out as it comes. The copy is for a redirect.
    const spare = body && !isStreamed ? request.clone().body : body
    return { response: await send(request, { headers }), body: spare }
  }
  const bytes = body && (ArrayBuffer.isView(body) ? body : await readStream(body, DEFAULT_LIMITS))
  const content = bytes && isStreamed ? new Response(bytes as BodyInit).body : (bytes as BodyInit | undefined)
  const more = { method, headers, body: content, duplex: 'half', signal, mode, cache, credentials }
  return { response: await send(count === 0 ? request : url, more), body: bytes }
}

/** The real `fetch` does the check, on a copy of the body. */
async function checkIntegrity(realFetch: typeof fetch, response: Response, integrity: string): Promise<void> {
  const copy = Buffer.from(await response.clone().arrayBuffer()).toString('base64')
  await realFetch(`data:;base64,${copy}`, { integrity })
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortReason(signal))
    signal.addEventListener('abort', abort)
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}
