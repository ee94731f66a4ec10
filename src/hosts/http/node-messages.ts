import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { NO_BYTES } from '../../engine/body'
import { headerOf, isHopByHop, isStream, type HeaderList, type HttpReply } from '../../engine/reply'
import type { IncomingRequest, RequestView } from '../../engine/request-view'
import { onDemand } from '../../load/on-demand'
import { lengthOf } from './framing'

const sockets = onDemand(() => import('./accept-socket'))

export type NodeRequest = IncomingMessage | Http2ServerRequest
export type NodeResponse = ServerResponse | Http2ServerResponse

export function headerPairs(raw: readonly string[]): HeaderList {
  return raw.flatMap((name, index): HeaderList => (index % 2 === 0 ? [[name, raw[index + 1]!]] : []))
}

/** The headers as HTTP/1.1 would carry them. */
export function plainHeaders({ rawHeaders }: Pick<NodeRequest, 'rawHeaders'>): HeaderList {
  const pairs = headerPairs(rawHeaders)
  const hasHost = pairs.some(([name]) => name === 'host')
  return pairs.flatMap(([name, value]): HeaderList =>
    name === ':authority' && !hasHost ? [['host', value]] : name.startsWith(':') ? [] : [[name, value]],
  )
}

export function asksForSocket({ headers }: NodeRequest): boolean {
  return headers.upgrade?.toLowerCase() === 'websocket'
}

export function hasBody(request: NodeRequest): boolean {
  if ('stream' in request) return !request.stream.endAfterHeaders
  return 'transfer-encoding' in request.headers || Number(request.headers['content-length']) > 0
}

export function toIncoming(request: NodeRequest, url: string, signal: AbortSignal): IncomingRequest {
  const { method = 'GET', rawHeaders } = request
  return {
    method,
    url,
    headers: headersFrom(rawHeaders),
    // Left open past the size limit, so that a refusal can still be sent.
    body: hasBody(request) ? request.iterator({ destroyOnReturn: false }) : undefined,
    signal,
  }
}

function headersFrom(rawHeaders: string[]): () => Headers {
  return () => new Headers(plainHeaders({ rawHeaders }))
}

export function setHead(
  response: NodeResponse,
  status: number,
  statusText: string | undefined,
  headers: HeaderList,
): void {
  const isHttp2 = 'stream' in response
  response.statusCode = status
  if (statusText !== undefined && !isHttp2) response.statusMessage = statusText
  // Node garbles a `Content-Disposition` that it meets once it knows the length.
  const isLength = ([name]: HeaderList[number]): number => Number(name.toLowerCase() === 'content-length')
  const hasDisposition = headerOf(headers, 'content-disposition') !== undefined
  for (const header of hasDisposition ? headers.toSorted((a, b) => isLength(a) - isLength(b)) : headers)
    if (!isHttp2 || !isHopByHop(header)) response.appendHeader(...header)
}

/** Sends the head now, ahead of a body that takes its time. */
export function flushHead(response: NodeResponse): void {
  if ('stream' in response) response.writeHead(response.statusCode)
  // `flushHeaders` would write them as UTF-8.
  else response.write(NO_BYTES)
}

export async function sendReply(
  request: NodeRequest,
  response: NodeResponse,
  reply: HttpReply & { request?: RequestView },
): Promise<void> {
  if (reply.converse) return sockets().acceptSocket(request as IncomingMessage, reply, reply.request!.limits.bodyBytes)
  const { status, statusText, headers, body } = reply
  const isHead = request.method === 'HEAD'
  // A wrong length would cut the body short, or leave the client waiting.
  const describesNoBody = isHead || status === 304
  const kept = describesNoBody ? headers : headers.filter(([name]) => name.toLowerCase() !== 'content-length')
  setHead(response, status, statusText || undefined, kept)
  if (!response.hasHeader('content-length') && !response.hasHeader('transfer-encoding')) {
    const length = lengthOf(reply)
    if (length !== undefined) response.setHeader('content-length', length)
    // Without a length or this, Node's client takes an answer to HEAD for the last of its connection.
    else if (isHead && reply.omittedSize === null && !('stream' in response))
      response.setHeader('transfer-encoding', 'chunked')
  }
  if (!isStream(body) && response.hasHeader('content-disposition')) response.writeHead(status)
  if (body === undefined) return void response.end()
  // As bytes, since with a string Node would write the headers in the body's encoding.
  if (!isStream(body)) return void response.end(typeof body === 'string' ? Buffer.from(body) : body)
  flushHead(response)
  await pipeline(Readable.from(body), response)
}
