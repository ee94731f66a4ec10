import { once } from 'node:events'
import http from 'node:http'
import type { ClientHttp2Session, IncomingHttpHeaders } from 'node:http2'
import https from 'node:https'
import type { Socket } from 'node:net'
import type { Duplex, Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { NO_BYTES } from '../../engine/body'
import { isHopByHop, type HeaderList, type Passthrough } from '../../engine/reply'
import { listsByName } from '../../engine/request-view'
import {
  flushHead,
  hasBody,
  headerPairs,
  plainHeaders,
  setHead,
  type NodeRequest,
  type NodeResponse,
} from '../http/node-messages'
import { unwrapped } from '../node/unwrapped'
import { copyAnswer } from './copy-answer'
import { observeAnswer } from './observe-answer'
import { REAL } from './real-mark'
import type { Sender } from './sender'
import type { Upstream } from './upstream'

const END_STREAM = 1

/** What is too much is for the client and the real server to say, and not for our parsers between them. */
export const LENIENT = { insecureHTTPParser: true, maxHeaderSize: 1024 * 1024 }

/** A request that passes through. */
export interface Passing extends Pick<Passthrough, 'onResponse'> {
  request: NodeRequest
  response: NodeResponse
  url: string
  /** Set if the mocks have read it. Otherwise it goes on as it comes. */
  body?: Uint8Array
  /** Whether the connection is to carry something else afterwards. */
  isUpgrade: boolean
  via?: Sender['via']
  signal: AbortSignal
}

/** Sends a request on as it was sent, and the answer back as it comes. The two sides may differ in their HTTP version. */
export async function relay(passing: Passing, upstream: Upstream): Promise<void> {
  if (passing.via) return overHttp1(passing, passing.via)
  const over = (socket: Duplex): Promise<void> => overHttp1(passing, { createConnection: () => socket as Socket })
  if (passing.isUpgrade) return over(await upstream.connect({ ALPNProtocols: ['http/1.1'] }))
  return upstream.use(new URL(passing.url).origin, (link) =>
    link.session ? overHttp2(passing, link.session) : over(link.socket),
  )
}

async function overHttp1(passing: Passing, route: http.RequestOptions): Promise<void> {
  const { request, response, signal } = passing
  // Its answer goes straight to the client's socket, and so must wait for those in front of it.
  if (!('stream' in response) && !response.socket) await once(response, 'socket', { signal })
  const send = unwrapped((route.protocol === 'https:' ? https : http).request)
  const outgoing = send({
    ...route,
    ...LENIENT,
    method: request.method,
    path: request.url,
    headers: {},
    auth: undefined,
    setHost: false,
    signal,
    ...REAL,
  })
  const headers = plainHeaders(request)
  // An agent or a tracer may just have added one, as it did to the client's own request.
  for (const [name] of headers) if (outgoing.hasHeader(name)) outgoing.removeHeader(name)
  for (const [name, value] of headers) outgoing.appendHeader(name, value)
  // Left out, Node would ask to close the connection, or a server would refuse the request.
  const [name, value] =
    request.httpVersion === '1.0' ? ['host', new URL(passing.url).host] : ['connection', 'keep-alive']
  if (!outgoing.hasHeader(name)) outgoing.setHeader(name, value)
  if (hasBody(request) && !outgoing.hasHeader('content-length')) outgoing.setHeader('transfer-encoding', 'chunked')
  if (passing.onResponse)
    outgoing.once('response', (answer) =>
      observeAnswer(
        passing.onResponse,
        { status: answer.statusCode!, statusText: answer.statusMessage, headers: headerPairs(answer.rawHeaders) },
        answer,
      ),
    )
  const answering =
    'stream' in response
      ? translateAnswer(outgoing, response)
      : copyAnswer(outgoing, response, passing.body !== undefined)
  if (hasBody(request) && !passing.body) outgoing.write(NO_BYTES)
  sendBody(passing, outgoing)
  await answering
}

async function translateAnswer(outgoing: http.ClientRequest, response: NodeResponse): Promise<void> {
  const [answer] = (await once(outgoing, 'response')) as [http.IncomingMessage]
  // An answer without a length seems whole to Node even if the connection was reset.
  outgoing.on('error', (error) => answer.destroy(error))
  setHead(response, answer.statusCode ?? 502, answer.statusMessage, headerPairs(answer.rawHeaders))
  await sendBack(answer, response, () => answer.trailers)
}

async function overHttp2(passing: Passing, session: ClientHttp2Session): Promise<void> {
  const { request, response, url, signal } = passing
  const headers = plainHeaders(request).filter((header) => !isHopByHop(header) || header[1] === 'trailers')
  const byName = [...listsByName(headers.map(([name, value]) => [name.toLowerCase(), value]))]
  const { host, ...others } = Object.fromEntries(
    byName.map(([name, values]) => [name, values.length === 1 ? values[0] : values]),
  )
  const { protocol, pathname, search } = new URL(url)
  const path = request.url!.startsWith('/') ? request.url : pathname + search
  const stream = session.request(
    {
      ':method': request.method,
      ':scheme': protocol.slice(0, -1),
      ':authority': host as string,
      ':path': path,
      ...others,
    },
    { endStream: !hasBody(request), signal, ...REAL },
  )
  let trailers: IncomingHttpHeaders = {}
  stream.once('trailers', (received: IncomingHttpHeaders) => (trailers = received))
  if (hasBody(request)) sendBody(passing, stream)

  const closed = once(stream, 'close').then(() =>
    Promise.reject(new Error('The server closed the stream without an answer')),
  )
  const [head, flags] = (await Promise.race([once(stream, 'response'), closed])) as [IncomingHttpHeaders, number]
  const pairs = Object.entries(head).flatMap(([name, value]): HeaderList =>
    name.startsWith(':') ? [] : [value ?? []].flat().map((item) => [name, item]),
  )
  const status = Number(head[':status'])
  setHead(response, status, undefined, pairs)
  observeAnswer(passing.onResponse, { status, headers: pairs }, stream)
  // gRPC tells an answer that ends with its head from one with an empty body.
  if (flags & END_STREAM) return void (stream.resume(), response.end())
  await sendBack(stream, response, () => trailers)
}

function sendBody({ request, body }: Passing, outgoing: Writable & { addTrailers?(trailers: HeaderList): void }): void {
  const end = (): void => {
    if (request.rawTrailers.length > 0) outgoing.addTrailers?.(headerPairs(request.rawTrailers))
    outgoing.end()
  }
  if (body?.length) outgoing.write(body)
  if (body || !hasBody(request)) end()
  else (request as Readable).once('end', end).pipe(outgoing, { end: false })
}

async function sendBack(
  answer: Readable,
  response: NodeResponse,
  trailers: () => http.OutgoingHttpHeaders,
): Promise<void> {
  flushHead(response)
  await pipeline(answer, response, { end: false })
  response.addTrailers(trailers())
  response.end()
}
