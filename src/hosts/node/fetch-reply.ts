import { messageOf } from '../../basics/errors'
import { DEFAULT_LIMITS } from '../../basics/limits'
import type { FetchSettings } from '../../engine/fetch-settings'
import { headerOf, withCopy, type HttpReply, type Passthrough } from '../../engine/reply'
import { RequestView, type IncomingRequest } from '../../engine/request-view'
import { dispatch, type Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { storeCookies, withCookies } from '../web/cookies'
import { nextHop, withoutFragment, type Hop } from '../web/redirects'
import { withBodyDecoded } from './content-encoding'
import { overdueTurn } from './event-loop'
import { asServed, sentHeaders } from './fetch-headers'
import { httpNetwork } from './http-network'
import { connectionError } from './wire'

/** Where a request ended up. */
export interface Arrival {
  method: string
  url: string
  redirected: boolean
  hasLeftOrigin: boolean
}

export interface FetchOptions {
  signal: AbortSignal
  settings: FetchSettings
  isStreamed?: boolean
  /** Set if the mocks have answered the first request already. */
  decided?: Extract<Outcome, HttpReply>
}

/** Puts one request to the mocks. It rejects as `fetch` does where they give a network error. */
export async function askMocks(
  instances: readonly MockInstance[],
  hop: Hop,
  options: FetchOptions,
): Promise<Exclude<Outcome, { kind: 'network-error' }>> {
  const outcome = await dispatch(instances, incomingOf(hop, options))
  const turn = overdueTurn()
  if (turn) await turn
  if (outcome.kind !== 'network-error') return outcome
  throw (
    outcome.error ??
    fetchFailed(
      outcome.failure ?? outcome.cause ?? connectionError(outcome.fault, hop.url, 'undici'),
      outcome.failure && messageOf(outcome.failure),
    )
  )
}

/** Follows redirects and undoes content encodings, for XHR and where there is no `fetch` of Node's to do it. */
export async function fetchReply(
  instances: readonly MockInstance[],
  first: Hop,
  options: FetchOptions,
): Promise<{ reply: HttpReply; arrival: Arrival }> {
  const { credentials, redirect } = options.settings
  let hasLeftOrigin = false
  for (let hop = first, asked = instances; ;) {
    const outcome = (hop === first && options.decided) || (await askMocks(asked, hop, options))
    if (outcome.kind && outcome.includesRedirects) asked = []
    const request = outcome.request ?? (await RequestView.read(incomingOf(hop, options), DEFAULT_LIMITS))
    const reply = outcome.kind ? await overNetwork(request, outcome) : withBodyDecoded(asServed(hop.method, outcome))
    await storeCookies({ url: hop.url, credentials }, reply)
    const { status, headers } = reply
    const sent = { ...hop, body: hop.body && request.rawBytes }
    const next = redirect === 'manual' ? undefined : nextHop(sent, status, headerOf(headers, 'location'))
    if (!next) return { reply, arrival: { method: hop.method, url: hop.url, redirected: hop.count > 0, hasLeftOrigin } }
    if (next instanceof Error) throw fetchFailed(next)
    if (redirect === 'error') throw fetchFailed(new Error('unexpected redirect'))
    if (options.isStreamed && hop.body && status !== 303)
      throw fetchFailed(new Error('a streamed body cannot be sent again'))
    hasLeftOrigin ||= new URL(next.url).origin !== new URL(first.url).origin
    hop = { ...next, url: withoutFragment(next.url) }
  }
}

function incomingOf(hop: Hop, { signal, settings }: FetchOptions): IncomingRequest {
  const { method, url, body } = hop
  const headers = lazyHeaders(
    method,
    url,
    withCookies({ url, headers: hop.headers, credentials: settings.credentials }),
  )
  return { method, url, headers, body, signal, settings }
}

// Apart, so that the journal keeps through it neither the request nor its body.
function lazyHeaders(method: string, url: string, headers: Headers): IncomingRequest['headers'] {
  return (bodySize) => sentHeaders(method, url, headers, bodySize)
}

async function overNetwork(request: RequestView, { onResponse, headerChanges }: Passthrough): Promise<HttpReply> {
  request.headerChanges = headerChanges
  const real = await httpNetwork(request.toOutgoing()).catch((cause: unknown) => Promise.reject(fetchFailed(cause)))
  if (!onResponse) return real
  const [reply, copy] = withCopy(real)
  onResponse(copy)
  return reply
}

export function fetchFailed(cause: unknown, report?: string): TypeError {
  return new TypeError(report ? `fetch failed: ${report}` : 'fetch failed', { cause })
}
