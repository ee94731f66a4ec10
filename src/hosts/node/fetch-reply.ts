import { messageOf } from '../../basics/errors'
import { DEFAULT_LIMITS } from '../../basics/limits'
import { headerOf, type HeaderList, type HttpReply } from '../../engine/reply'
import { RequestView, type IncomingRequest } from '../../engine/request-view'
import { dispatch } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { storeDocumentCookies, withDocumentCookies } from '../web/document-cookies'
import { nextHop, withoutFragment, type Hop } from '../web/redirects'
import { withBodyDecoded } from './content-encoding'
import { overdueTurn } from './event-loop'
import { sentHeaders, servedHeaders, type FetchSettings } from './fetch-headers'
import { httpNetwork } from './http-network'
import { asReceived, connectionError } from './wire'

/** Where a request ended up. */
export interface Arrival {
  method: string
  url: string
  redirected: boolean
  hasLeftOrigin: boolean
}

export interface FetchOptions extends FetchSettings, Pick<Request, 'signal' | 'redirect' | 'credentials'> {
  /** Sends a request that passes through, and follows no redirect. Without it, that goes over `node:http`. */
  sendOn?(hop: Hop): Promise<{ response: Response; body: Hop['body'] }>
}

const MISDIRECTED = 421

// Node's fetch has undone zstd since undici 7.
const UNSUPPORTED_CODING = Number.parseInt(process.versions.undici ?? '7') < 7 ? 'zstd' : undefined

/** Does what the Fetch standard does around a server: headers, cookies, redirects and content encodings. */
export async function fetchReply(
  instances: readonly MockInstance[],
  first: Hop,
  options: FetchOptions,
): Promise<{ reply: HttpReply | Response; arrival: Arrival }> {
  let hasLeftOrigin = false
  for (let hop = first; ;) {
    let { reply, body } = await send(instances, hop, options)
    if (reply.status === MISDIRECTED && !isResponse(reply) && !options.isStreamed)
      ({ reply, body } = await send(instances, { ...hop, body }, options))
    const { status } = reply
    const next = options.redirect === 'manual' ? undefined : nextHop({ ...hop, body }, status, locationOf(reply))
    if (!next) {
      if (status === 407) throw fetchFailed(new Error('proxy authentication required'))
      return { reply, arrival: { method: hop.method, url: hop.url, redirected: hop.count > 0, hasLeftOrigin } }
    }
    if (isResponse(reply)) reply.body?.cancel().catch(() => {})
    if (next instanceof Error) throw fetchFailed(next)
    if (options.redirect === 'error') throw fetchFailed(new Error('unexpected redirect'))
    if (options.isStreamed && hop.body && status !== 303)
      throw fetchFailed(new Error('a streamed body cannot be sent again'))
    hasLeftOrigin ||= new URL(next.url).origin !== new URL(first.url).origin
    hop = { ...next, url: withoutFragment(next.url) }
  }
}

export function isResponse(reply: HttpReply | Response): reply is Response {
  return 'ok' in reply
}

function locationOf(reply: HttpReply | Response): string | undefined {
  return isResponse(reply) ? (reply.headers.get('location') ?? undefined) : headerOf(reply.headers, 'location')
}

/** One request and its answer, with the body to send again after a redirect. */
async function send(
  instances: readonly MockInstance[],
  hop: Hop,
  options: FetchOptions,
): Promise<{ reply: HttpReply | Response; body: Hop['body'] }> {
  const { method, url } = hop
  const { signal, credentials, sendOn } = options
  const incoming = { method, url, headers: lazyHeaders(hop, options), body: hop.body, signal }
  const outcome = await dispatch(instances, incoming)
  const turn = overdueTurn()
  if (turn) await turn
  if (outcome.kind === 'network-error')
    throw fetchFailed(
      outcome.failure ?? outcome.cause ?? connectionError(outcome.fault, url, 'undici'),
      outcome.failure && messageOf(outcome.failure),
    )
  const body = hop.body && (outcome.request?.rawBytes ?? hop.body)
  if (outcome.kind && sendOn) {
    const sent = await sendOn({ ...hop, body, headers: withAdded(hop.headers, outcome.addedHeaders) })
    return { reply: sent.response, body: sent.body }
  }
  const [reply, bytes] = outcome.kind
    ? await overNetwork(outcome.request ?? incoming)
    : [withBodyDecoded({ ...outcome, headers: servedHeaders(method, outcome) }, UNSUPPORTED_CODING), body]
  storeDocumentCookies({ url, credentials }, reply)
  return { reply: asReceived(reply), body: hop.body && bytes }
}

const withAdded = (headers: Headers, added: HeaderList = []): Headers =>
  added.length === 0 ? headers : new Headers([...headers, ...added])

// Apart, so that the journal keeps through it neither the request nor its body.
function lazyHeaders(
  { method, url, headers }: Hop,
  { credentials, mode, cache, referrer, isStreamed }: FetchOptions,
): IncomingRequest['headers'] {
  const head = { method, url, headers: withDocumentCookies({ url, headers, credentials }) }
  return (bodySize) => sentHeaders(head, { mode, cache, referrer, isStreamed }, bodySize)
}

async function overNetwork(given: RequestView | IncomingRequest): Promise<[HttpReply, Uint8Array]> {
  const request = given instanceof RequestView ? given : await RequestView.read(given, DEFAULT_LIMITS)
  const reply = await httpNetwork(request.toOutgoing()).catch((cause: unknown) => Promise.reject(fetchFailed(cause)))
  return [reply, request.rawBytes]
}

function fetchFailed(cause: Error | unknown, report?: string): TypeError {
  return new TypeError(report ? `fetch failed: ${report}` : 'fetch failed', { cause })
}
