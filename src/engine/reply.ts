import type { Limits } from '../basics/limits'
import { toBytes } from '../basics/text'
import { NO_BYTES, readStream } from './body'
import type { Peer } from './channel'
import type { HeaderChanges } from './header-changes'

export type HeaderList = [name: string, value: string][]

/**
 * An answer as plain data. Unlike a `Response` it is free to build, can be sent many times, and keeps
 * `Set-Cookie` in a browser.
 */
export interface HttpReply {
  kind?: undefined
  status: number
  statusText?: string
  headers: HeaderList
  body?: string | Uint8Array | ReadableStream<Uint8Array>
  /** The size of the body that an answer to HEAD leaves out. `null` if that would have been a stream. */
  omittedSize?: number | null
  /** Milliseconds before it is sent. */
  delay?: number
  /** Set if the time at which each piece of the body arrives is part of the answer. */
  isTimed?: boolean
  /** Set if it accepts a WebSocket. A host gives it the client, and gets the end to which the client speaks. */
  converse?(client: Peer): Peer
}

/** The ways in which a connection fails that a client can tell apart. */
export const FAULTS = ['connection-refused', 'connection-reset', 'timeout', 'dns'] as const
export type Fault = (typeof FAULTS)[number] | { code: string; message?: string }

export interface NetworkError {
  kind: 'network-error'
  delay?: number
  fault?: Fault
  /** One that has been reported elsewhere. */
  failure?: Error
  /** The very error that a client in this process gets. */
  error?: Error
}

export interface Passthrough {
  kind: 'passthrough'
  delay?: number
  headerChanges?: HeaderChanges
  /** Set if the requests to which the real server redirects pass through as well. */
  includesRedirects?: boolean
  /** Gets a copy of the real response, from a client in this process. */
  onResponse?(response: Response): void
}

export type Reply = HttpReply | NetworkError | Passthrough

const HOP_BY_HOP =
  /^(connection|keep-alive|proxy-(authenticate|authorization|connection)|te|trailer|transfer-encoding|upgrade|expect)$/i
const ABOUT_THE_TRANSFER = /^(host|content-length|content-encoding|accept-encoding|:.*)$/i

export function isHopByHop([name]: readonly [string, string]): boolean {
  return HOP_BY_HOP.test(name)
}

/** Whether a header still holds for a decoded body on another connection. */
export function isEndToEnd([name]: readonly [string, string]): boolean {
  return !HOP_BY_HOP.test(name) && !ABOUT_THE_TRANSFER.test(name)
}

export function isSetCookie([name]: readonly [string, string]): boolean {
  return name.toLowerCase() === 'set-cookie'
}

export function headerOf(headers: HeaderList, lowerCaseName: string): string | undefined {
  return headers.find(([name]) => name.toLowerCase() === lowerCaseName)?.[1]
}

export function withDefaultType(headers: HeaderList, type: string | undefined): HeaderList {
  return type === undefined || headerOf(headers, 'content-type') !== undefined
    ? headers
    : [...headers, ['content-type', type]]
}

export function replaceHeaders(headers: HeaderList, replacements: HeaderList): HeaderList {
  return [...headers.filter(([name]) => headerOf(replacements, name.toLowerCase()) === undefined), ...replacements]
}

export function isHeaderName(name: string): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name)
}

/** A header that is safe to send. A line break would start another header, so it is an error. */
export function safeHeader(name: string, value: string): [string, string] {
  if (!isHeaderName(name)) throw new Error(`${JSON.stringify(name)} is not a valid header name`)
  if (/^[\t -~\x80-\xff]*$/.test(value)) return [name, value]
  if (/[^\t -~\x80-\uffff]/.test(value))
    throw new Error(`The header ${name} would hold a line break or a control character`)
  // Headers carry bytes: what Latin-1 lacks goes as UTF-8.
  return [name, Array.from(toBytes(value), (byte) => String.fromCharCode(byte)).join('')]
}

export function forbidsBody(method: string, status: number): boolean {
  return method === 'HEAD' || status === 204 || status === 205 || status === 304
}

export function withoutBody(reply: HttpReply): HttpReply {
  const { body = NO_BYTES, omittedSize = isStream(body) ? null : toBytes(body).length } = reply
  return { ...reply, body: undefined, omittedSize }
}

export function isStream(body: HttpReply['body']): body is ReadableStream<Uint8Array> {
  return typeof body === 'object' && 'getReader' in body
}

export async function bodyBytes({ body }: HttpReply, limits: Limits): Promise<Uint8Array> {
  return isStream(body) ? readStream(body, limits) : toBytes(body ?? NO_BYTES)
}

export function toResponse({ status, statusText, headers, body }: HttpReply): Response {
  // Given a string, Response would add a content type of its own.
  const isUntypedText = typeof body === 'string' && headerOf(headers, 'content-type') === undefined
  const content = (isUntypedText ? toBytes(body) : body) as BodyInit | undefined
  return status >= 200 && status <= 599
    ? new Response(content, { status, statusText, headers })
    : withStatus(new Response(content, { statusText, headers }), status)
}

/** The constructor refuses a status such as 999, which real servers send and `fetch` passes on. */
function withStatus(response: Response, status: number): Response {
  const { clone } = response
  return Object.defineProperties(response, {
    status: { value: status, configurable: true },
    ok: { value: false, configurable: true },
    clone: { value: () => withStatus(clone.call(response), status), configurable: true, writable: true },
  })
}

/** The reply to send, and a response with a copy of its body. */
export function withCopy(reply: HttpReply): [reply: HttpReply, copy: Response] {
  const [body, copy] = isStream(reply.body) ? reply.body.tee() : [reply.body, reply.body]
  return [{ ...reply, body }, toResponse({ ...reply, body: copy })]
}

export function fromResponse(response: Response): Reply {
  if (response.type === 'error') return { kind: 'network-error' }
  const { status, statusText, headers, body } = response
  const isTimed = /event-stream|ndjson|jsonl/.test(headers.get('content-type') ?? '')
  // One that code has fetched is decoded already, although its headers say otherwise.
  const isDecoded =
    /^(basic|cors)$/.test(response.type) && /^(x-gzip|gzip|deflate|br)$/i.test(headers.get('content-encoding') ?? '')
  const kept = [...headers].filter(([name]) => !isDecoded || !/^content-(encoding|length)$/i.test(name))
  return { status, statusText, headers: kept, body: body ?? undefined, isTimed }
}
