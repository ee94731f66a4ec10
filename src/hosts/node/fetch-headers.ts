import { headerOf, type HeaderList, type HttpReply } from '../../engine/reply'
import { lengthOf } from '../http/framing'
import type { Hop } from '../web/redirects'

/** The part of a request that decides which headers Node adds. */
export type FetchSettings = Partial<Pick<Request, 'mode' | 'cache' | 'referrer'>> & { isStreamed?: boolean }

const CONDITIONS = ['if-modified-since', 'if-none-match', 'if-unmodified-since', 'if-match', 'if-range']
const EXPECTS_A_BODY = /^(POST|PUT|PATCH|QUERY|PROPFIND|PROPPATCH)$/

/** The headers that Node's `fetch` would put on the wire. */
export function sentHeaders(
  { method, url, headers: given }: Omit<Hop, 'count'>,
  settings: FetchSettings,
  bodySize?: number,
): Headers {
  const { host, origin, protocol } = new URL(url)
  const headers = new Headers(given)
  const byDefault = (name: string, value: string): void => void (headers.has(name) || headers.set(name, value))
  headers.set('host', host)
  headers.set('sec-fetch-mode', settings.mode ?? 'cors')
  byDefault('connection', method === 'HEAD' ? 'close' : 'keep-alive')
  byDefault('accept', '*/*')
  byDefault('accept-language', '*')
  byDefault('user-agent', 'node')
  if (headers.has('range')) headers.append('accept-encoding', 'identity')
  byDefault('accept-encoding', protocol === 'https:' ? 'br, gzip, deflate' : 'gzip, deflate')

  const { cache = 'default', referrer } = settings
  const skipsCache =
    cache === 'default' ? CONDITIONS.some((name) => headers.has(name)) : /^(no-store|reload)$/.test(cache)
  if (skipsCache) byDefault('pragma', 'no-cache')
  if (skipsCache || cache === 'no-cache') byDefault('cache-control', skipsCache ? 'no-cache' : 'max-age=0')
  if (referrer?.startsWith('http')) {
    const from = new URL(referrer)
    byDefault('referer', from.origin === origin ? referrer.split('#', 1)[0]! : `${from.origin}/`)
  }

  if (headers.has('content-length') || bodySize === undefined) return headers
  if (settings.isStreamed && bodySize > 0) headers.set('transfer-encoding', 'chunked')
  else if (bodySize > 0 || EXPECTS_A_BODY.test(method)) headers.set('content-length', String(bodySize))
  return headers
}

/** A reply's headers with those that a server adds. `Date` is left out, so that answers repeat. */
export function servedHeaders(method: string, reply: HttpReply): HeaderList {
  const { headers, status } = reply
  const served = [...headers]
  if (headerOf(headers, 'connection') === undefined) {
    if (method === 'HEAD') served.push(['connection', 'close'])
    else served.push(['connection', 'keep-alive'], ['keep-alive', 'timeout=5'])
  }
  if (headerOf(headers, 'content-length') !== undefined || headerOf(headers, 'transfer-encoding') !== undefined)
    return served
  const length = lengthOf(reply)
  if (length !== undefined) served.push(['content-length', String(length)])
  else if (status !== 204 && status !== 304) served.push(['transfer-encoding', 'chunked'])
  return served
}
