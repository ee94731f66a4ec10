import { toBinaryText, toBytes } from '../../basics/text'
import type { HttpReply } from '../../engine/reply'
import type { IncomingRequest } from '../../engine/request-view'

export interface Hop extends Pick<IncomingRequest, 'method' | 'url' | 'body'> {
  headers: Headers
  /** The redirects that led here. */
  count: number
}

const MOST_REDIRECTS = 20
const REDIRECTS = new Set([301, 302, 303, 307, 308])
const ABOUT_THE_BODY = /^content-(encoding|language|length|location|type)$/i
const CREDENTIALS = /^(authorization|proxy-authorization|cookie|host)$/i

export function isRedirect(status: number): boolean {
  return REDIRECTS.has(status)
}

/** A header holds bytes, and those of a `Location` are UTF-8. One that is not is a mock's own text, such as `/café`. */
function textOfLocation(header: string): string {
  if (!/[\x80-\xff]/.test(header)) return header
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.from(header, (char) => char.charCodeAt(0)))
  } catch {
    return header
  }
}

/** A redirect as a server would send it, for a client that is going to follow it. */
export function withLocationInUtf8<Reply extends HttpReply>(reply: Reply): Reply {
  if (!isRedirect(reply.status)) return reply
  const encoded = (value: string): string => toBinaryText(toBytes(textOfLocation(value)))
  return {
    ...reply,
    headers: reply.headers.map(([name, value]) => [name, /^location$/i.test(name) ? encoded(value) : value]),
  }
}

/** The request that the Fetch standard sends after an answer: none if that is no redirect, or an error if it cannot. */
export function nextHop(hop: Hop, status: number, header: string | undefined): Hop | Error | undefined {
  if (!isRedirect(status) || header === undefined) return undefined
  const location = textOfLocation(header)
  if (hop.count === MOST_REDIRECTS) return new Error('redirect count exceeded')
  const url = URL.canParse(location, hop.url) ? new URL(location, hop.url) : undefined
  if (!url || !/^https?:$/.test(url.protocol)) return new Error(`cannot follow a redirect to ${location}`)

  const becomesGet = status === 303 ? hop.method !== 'HEAD' : status < 303 && hop.method === 'POST'
  const leavesOrigin = url.origin !== new URL(hop.url).origin
  const kept = [...hop.headers].filter(
    ([name]) => !(becomesGet && ABOUT_THE_BODY.test(name)) && !(leavesOrigin && CREDENTIALS.test(name)),
  )
  return {
    method: becomesGet ? 'GET' : hop.method,
    url: url.href,
    headers: new Headers(kept),
    body: becomesGet ? undefined : hop.body,
    count: hop.count + 1,
  }
}

/** A URL as a server sees it. */
export function withoutFragment(url: string): string {
  return url.includes('#') ? url.slice(0, url.indexOf('#')) : url
}
