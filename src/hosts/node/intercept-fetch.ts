import { Blob } from 'node:buffer'
import { abortReason, throwIfAborted } from '../../basics/abort'
import { toBytes } from '../../basics/text'
import { settingsOf } from '../../engine/fetch-settings'
import { applyChanges, isBypass } from '../../engine/header-changes'
import { isHopByHop } from '../../engine/reply'
import type { Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { passOn, type FetchCall } from '../tcp/fetch-call'
import { storeCookies } from '../web/cookies'
import { withoutFragment, type Hop } from '../web/redirects'
import { withAbsoluteUrl } from './absolute-url'
import { askMocks, fetchReply, type FetchOptions } from './fetch-reply'
import { asServed } from './fetch-headers'
import { fetchedResponse } from './fetch-response'
import { fetchOverSockets, NATIVE, nativeFetch } from './native-fetch'
import { isPlainReply, isPlainRequest, isStreamed } from './plain-fetch'

const OTHER_SCHEME = /^\s*(?!https?:)[a-z][\w+.-]*:/i

/**
 * Replaces the global `fetch`. The sockets would catch its requests too, but at several times the cost, so they get only
 * what is not plain. MSW's interceptor is not used: it gets redirects wrong, and builds every response twice.
 */
export function interceptFetch(current: () => MockInstance[]): () => void {
  const realFetch = globalThis.fetch
  let isStopped = false

  const mockedFetch: typeof fetch = async (input, init) => {
    const isRequest = typeof input === 'object' && 'url' in input
    const instances = current()
    const getsAll = instances[0]?.standsInForMsw
    if (!getsAll && OTHER_SCHEME.test(isRequest ? input.url : String(input))) return realFetch(input, init)
    // A copy, so that what the caller does to the request later changes nothing here.
    const request = new Request(withAbsoluteUrl(input), init)
    if (!getsAll && !request.url.startsWith('http')) return realFetch(request)
    const { signal } = request
    const call: FetchCall = { instances, scopes: instances.map(({ scope }) => scope), settings: settingsOf(request) }
    // The mark must come off even where no socket is intercepted, so such a request is always put to the mocks here.
    if (isRequest && isBypass(request.headers)) dropHeadersOfConnection(request.headers)
    else if (nativeFetch && !getsAll && !isPlainRequest(request, input, init))
      return fetchOverSockets(nativeFetch, request, init, call)

    throwIfAborted(signal)
    const hop = firstHop(request, init)
    const abortable = init?.signal || isRequest ? request : undefined
    if (!nativeFetch) return fetchWithoutNode(instances, hop, request, init, realFetch)
    const asking = askMocks(instances, hop, { signal, settings: call.settings })
    const decided = await (abortable ? unlessAborted(asking, signal) : asking)
    if (!decided.kind && isPlainReply(decided, request)) {
      const storing = storeCookies(request, decided)
      if (storing) await storing
      const reply = asServed(hop.method, decided)
      return fetchedResponse(
        reply,
        { method: hop.method, url: hop.url, redirected: false, hasLeftOrigin: false },
        abortable,
      )
    }
    // Node would send the request again for the sockets to answer, and once those are let go it would reach the real server.
    if (!decided.kind && (isStopped || getsAll))
      return fetchWithoutNode(instances, hop, request, init, realFetch, decided)
    call.decided = decided
    if (decided.kind) passOn(call, decided)
    return fetchOverSockets(decided.kind ? realFetch : nativeFetch, readyToSend(request, decided), init, call)
  }

  globalThis.fetch = Object.defineProperty(mockedFetch, NATIVE, { value: nativeFetch })
  return () => {
    isStopped = true
    if (globalThis.fetch === mockedFetch) globalThis.fetch = realFetch
  }
}

/** A handler's copy of the request that it got has that one's length and host, whatever it is sent with now. */
function dropHeadersOfConnection(headers: Headers): void {
  for (const header of Array.from(headers))
    if (isHopByHop(header) || /^(content-length|host)$/i.test(header[0])) headers.delete(header[0])
}

function firstHop(request: Request, init: RequestInit | undefined): Hop {
  const { method, url, headers } = request
  const body = typeof init?.body === 'string' ? toBytes(init.body) : request.body
  return { method, url: withoutFragment(url), headers, body, count: 0 }
}

/** The request with its body back in place, if the mocks have read that. */
function readyToSend(request: Request, outcome: Exclude<Outcome, { kind: 'network-error' }>): Request {
  if (outcome.kind) applyChanges(request.headers, outcome.headerChanges)
  if (!request.bodyUsed) return request
  // As a Blob, which Node can send again after a redirect.
  const again = new Request(request, {
    method: request.method,
    body: new Blob([outcome.request!.rawBytes]) as BodyInit,
  })
  return Object.defineProperty(again, Symbol('the request whose signal it follows'), { value: request })
}

async function fetchWithoutNode(
  instances: readonly MockInstance[],
  hop: Hop,
  request: Request,
  init: RequestInit | undefined,
  realFetch: typeof fetch,
  decided?: FetchOptions['decided'],
): Promise<Response> {
  const { signal, integrity } = request
  const fetching = fetchReply(instances, hop, {
    signal,
    settings: settingsOf(request),
    decided,
    isStreamed: isStreamed(init?.body),
  })
  const { reply, arrival } = await unlessAborted(fetching, signal)
  const response = fetchedResponse(reply, arrival, request)
  // The real `fetch` does the check, on a copy of the body.
  if (integrity)
    await realFetch(`data:;base64,${Buffer.from(await response.clone().arrayBuffer()).toString('base64')}`, {
      integrity,
    })
  return response
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortReason(signal))
    signal.addEventListener('abort', abort)
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}
