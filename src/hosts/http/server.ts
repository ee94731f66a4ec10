import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { messageOf } from '../../basics/errors'
import { LimitError } from '../../basics/limits'
import { PLAIN_TEXT } from '../../basics/media-type'
import { toBytes } from '../../basics/text'
import { forbidsBody, headerOf, isStream, type HeaderList, type HttpReply } from '../../engine/reply'
import { dispatch, type Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { headerPairs } from '../node/http-network'

export interface ServerOptions {
  /** Asked for each request, so that a reload needs no restart. */
  current(): MockInstance
  /** Let pages of any origin call. */
  cors?: boolean
  onFailure?(report: string): void
}

const textReply = (status: number, text: string): HttpReply => ({
  status,
  headers: [
    ['content-type', PLAIN_TEXT],
    ['x-content-type-options', 'nosniff'],
  ],
  body: `${text}\n`,
})

/** The engine behind a real port. */
export function createMockServer(options: ServerOptions): Server {
  return createServer((request, response) => void respond(request, response, options).catch(() => response.destroy()))
}

async function respond(request: IncomingMessage, response: ServerResponse, options: ServerOptions): Promise<void> {
  const cors = options.cors ? corsHeaders(request) : []
  const isPreflight =
    cors.length > 0 && request.method === 'OPTIONS' && 'access-control-request-method' in request.headers
  const reply = isPreflight ? { status: 204, headers: [] } : await replyTo(request, response, options)
  if (!reply) return void response.destroy()

  const exposed: HeaderList =
    cors.length > 0 ? [['access-control-expose-headers', reply.headers.map(([name]) => name).join(', ')]] : []
  const headers = [
    ...reply.headers,
    ...[...cors, ...exposed].filter(([name]) => headerOf(reply.headers, name) === undefined),
  ]
  const { body, status, statusText } = reply
  response.statusCode = status
  if (statusText) response.statusMessage = statusText
  for (const [name, value] of headers)
    if (body === undefined || !/^content-length$/i.test(name)) response.appendHeader(name, value)
  // Without a length or this, Node's client takes an answer to HEAD for the last of its connection.
  if (request.method === 'HEAD' && !forbidsBody('GET', status) && !response.hasHeader('content-length'))
    response.setHeader('transfer-encoding', 'chunked')
  // As bytes, since with a string Node would write the headers in the body's encoding.
  if (!isStream(body)) return void response.end(body && toBytes(body))
  response.flushHeaders()
  await pipeline(Readable.from(body), response)
}

/** `undefined` asks for the connection to be dropped. */
async function replyTo(
  request: IncomingMessage,
  response: ServerResponse,
  { current, onFailure }: ServerOptions,
): Promise<HttpReply | undefined> {
  const { method = 'GET', url: target = '/', headers } = request
  const host = headers.host ?? 'localhost'
  const url = target.startsWith('/') ? `http://${host}${target}` : target
  if (/[/\\@?#]/.test(host) || !/^https?:/.test(url) || !URL.canParse(url))
    return textReply(400, 'The request has no valid URL')

  const gone = new AbortController()
  response.once('close', () => response.writableFinished || gone.abort())
  const hasBody = 'transfer-encoding' in headers || Number(headers['content-length']) > 0
  // Left open past the limit, so that the refusal can still be sent.
  const body = hasBody
    ? (Readable.toWeb(
        Readable.from(request.iterator({ destroyOnReturn: false }), { objectMode: false }),
      ) as ReadableStream<Uint8Array>)
    : undefined
  const instance = current()
  const outcome = await dispatch([instance], {
    method,
    url,
    headers: new Headers(headerPairs(request.rawHeaders)),
    body,
    signal: gone.signal,
  })
  for (const failure of instance.scope.failures.splice(0)) onFailure?.(messageOf(failure))
  return toReply(outcome)
}

function toReply(outcome: Outcome): HttpReply | undefined {
  if (!outcome.kind) return outcome
  if (outcome.kind === 'passthrough')
    return textReply(502, 'A server has nowhere to pass a request through to: use "proxy" with a base URL')
  const { failure, isUnmatched } = outcome
  if (!failure) return undefined
  if (!(failure.cause instanceof LimitError && failure.cause.limit === 'bodyBytes'))
    return textReply(isUnmatched ? 404 : 500, failure.message)
  const refusal = textReply(413, failure.message)
  return { ...refusal, headers: [...refusal.headers, ['connection', 'close']] }
}

function corsHeaders({ headers }: IncomingMessage): HeaderList {
  if (!headers.origin) return []
  const asked = (name: string): HeaderList => {
    const value = headers[`access-control-request-${name}`]
    return value ? [[`access-control-allow-${name.replace(/s?$/, 's')}`, String(value)]] : []
  }
  return [
    ['access-control-allow-origin', headers.origin],
    ['access-control-allow-credentials', 'true'],
    ['vary', 'Origin'],
    ...asked('method'),
    ...asked('headers'),
  ]
}
