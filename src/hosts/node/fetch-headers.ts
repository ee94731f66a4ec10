import { STATUS_CODES } from 'node:http'
import { headerOf, type HeaderList, type HttpReply } from '../../engine/reply'
import { lengthOf } from '../http/framing'

const EXPECTS_A_BODY = /^(POST|PUT|PATCH|QUERY|PROPFIND|PROPPATCH)$/

/** The headers that Node's `fetch` would put on the wire for a plain request. */
export function sentHeaders(method: string, url: string, given: Headers, bodySize?: number): Headers {
  const { host, protocol } = new URL(url)
  const headers = new Headers(given)
  const byDefault = (name: string, value: string): void => void (headers.has(name) || headers.set(name, value))
  headers.set('host', host)
  headers.set('sec-fetch-mode', 'cors')
  byDefault('connection', method === 'HEAD' ? 'close' : 'keep-alive')
  byDefault('accept', '*/*')
  byDefault('accept-language', '*')
  byDefault('user-agent', 'node')
  byDefault('accept-encoding', protocol === 'https:' ? 'br, gzip, deflate' : 'gzip, deflate')
  if (bodySize !== undefined && (bodySize > 0 || EXPECTS_A_BODY.test(method)))
    byDefault('content-length', String(bodySize))
  return headers
}

/** What a client gets of a mocked reply. */
export function asServed(method: string, reply: HttpReply): HttpReply {
  const { status, statusText, body } = reply
  return {
    status,
    statusText: statusText || (STATUS_CODES[status] ?? 'unknown'),
    headers: servedHeaders(method, reply),
    body,
  }
}

/** A reply's headers with those that a server adds. `Date` is left out, so that answers repeat. */
function servedHeaders(method: string, reply: HttpReply): HeaderList {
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
