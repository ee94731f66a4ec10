import { messageOf } from '../../basics/errors'
import { DEFAULT_LIMITS } from '../../basics/limits'
import { headerOf, type HttpReply } from '../../engine/reply'
import { RequestView, type IncomingRequest } from '../../engine/request-view'
import { dispatch, type Outcome } from '../../instance/dispatch'
import { storeDocumentCookies, withDocumentCookies } from '../web/document-cookies'
import type { MockInstance } from '../../instance/mock-instance'
import { nextHop, type Hop } from '../web/redirects'
import { httpNetwork, withBodyDecoded } from './http-network'
import { connectionReset, withStatusText } from './wire'

export interface Fetched {
  reply: HttpReply
  url: string
  redirected: boolean
}

/**
 * Does what the Fetch standard does around a server: cookies, redirects and content encodings. `sendOn` is given the
 * first request if that passes through; without it, and after a redirect, such a request goes over `node:http`.
 */
export async function fetchReply<Sent = never>(
  instances: readonly MockInstance[],
  request: Pick<Request, 'method' | 'url' | 'headers' | 'signal' | 'redirect' | 'credentials'>,
  body: IncomingRequest['body'],
  sendOn?: (readBody: Uint8Array | undefined) => Promise<Sent>,
): Promise<Fetched | Sent> {
  const { signal, redirect, credentials } = request
  let hop: Hop = { method: request.method, url: request.url, headers: request.headers, body, count: 0 }
  for (;;) {
    const incoming = { ...hop, headers: withDocumentCookies({ ...hop, credentials }), signal }
    const outcome = await dispatch(instances, incoming)
    if (outcome.kind === 'passthrough' && sendOn && hop.count === 0) return sendOn(outcome.request?.rawBytes)
    const [reply, sentBody] = outcome.kind
      ? await settle(outcome, incoming)
      : [withBodyDecoded(outcome), outcome.request.rawBytes]
    storeDocumentCookies({ url: hop.url, credentials }, reply)

    const next =
      redirect === 'manual'
        ? undefined
        : nextHop({ ...hop, body: sentBody }, reply.status, headerOf(reply.headers, 'location'))
    if (!next) return { reply: withStatusText(reply), url: hop.url, redirected: hop.count > 0 }
    if (redirect === 'error' || next instanceof Error)
      throw fetchFailed(next instanceof Error ? next : new Error('unexpected redirect'))
    hop = next
  }
}

async function settle(
  outcome: Exclude<Outcome, { kind?: undefined }>,
  incoming: IncomingRequest,
): Promise<[HttpReply, Uint8Array]> {
  if (outcome.kind === 'network-error')
    throw fetchFailed(outcome.failure ?? connectionReset(), outcome.failure && messageOf(outcome.failure))
  const request = outcome.request ?? (await RequestView.read(incoming, DEFAULT_LIMITS))
  const reply = await httpNetwork(request.toOutgoing()).catch((cause: unknown) => Promise.reject(fetchFailed(cause)))
  return [reply, request.rawBytes]
}

function fetchFailed(cause: Error | unknown, report?: string): TypeError {
  return new TypeError(report ? `fetch failed: ${report}` : 'fetch failed', { cause })
}
