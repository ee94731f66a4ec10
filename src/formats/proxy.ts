import { messageOf } from '../basics/errors'
import type { Exchange } from '../engine/exchange'
import { replaceHeaders, type HeaderList, type HttpReply } from '../engine/reply'

export interface Forwarding {
  /** A base URL. */
  target: string
  path: string
  requestHeaders?(headers: HeaderList): HeaderList
  /** These replace those of the same name in the answer. */
  responseHeaders: HeaderList
}

/** Sends the request on to a real server. */
export async function forward(
  { request, services }: Exchange,
  { target, path, requestHeaders, responseHeaders }: Forwarding,
): Promise<HttpReply> {
  // Set as a path, so that nothing in the request can name another host.
  const url = new URL(target)
  url.pathname = url.pathname.replace(/\/$/, '') + path
  url.search = request.url.search
  const outgoing = request.toOutgoing()
  try {
    const reply = await services.network({
      ...outgoing,
      url: url.href,
      headers: requestHeaders?.(outgoing.headers) ?? outgoing.headers,
    })
    return { ...reply, headers: replaceHeaders(reply.headers, responseHeaders) }
  } catch (error) {
    throw new Error(`Could not forward the request to ${url.origin}: ${messageOf(error)}`, { cause: error })
  }
}
