import http from 'node:http'
import https from 'node:https'
import { pipeline, Readable, type Transform } from 'node:stream'
import zlib from 'node:zlib'
import { own } from '../../basics/json'
import type { Network } from '../../engine/exchange'
import { forbidsBody, headerOf, isEndToEnd, type HeaderList, type HttpReply } from '../../engine/reply'

// Taken before interception replaces them. `fetch` would not do: in happy-dom it is built on these.
const send = { 'http:': http.request, 'https:': https.request }

const DECODERS: Record<string, () => Transform> = {
  gzip: zlib.createGunzip,
  'x-gzip': zlib.createGunzip,
  deflate: zlib.createInflate,
  br: zlib.createBrotliDecompress,
}

export const httpNetwork: Network = ({ method, url, headers, body, signal }) =>
  new Promise((resolve, reject) => {
    // Without an agent the connection closes after the answer, and holds no test process open.
    const request = send[new URL(url).protocol as keyof typeof send](url, { method, agent: false }, (response) => {
      const { statusCode: status = 502, statusMessage: statusText, rawHeaders } = response
      const received = headerPairs(rawHeaders)
      const hasBody = !forbidsBody(method, status) && headerOf(received, 'content-length') !== '0'
      if (!hasBody) response.resume()
      resolve({
        status,
        statusText,
        headers: received.filter(isEndToEnd),
        body: hasBody ? decoded(response, received) : undefined,
      })
    })
    const abort = (): void => void request.destroy(new Error('The request was aborted'))
    signal?.addEventListener('abort', abort)
    request.on('close', () => signal?.removeEventListener('abort', abort))
    // With both IPv4 and IPv6 refused, Node gives an AggregateError without a message.
    request.on('error', (error) => reject((error as { errors?: Error[] }).errors?.at(-1) ?? error))
    for (const [name, value] of headers) request.appendHeader(name, value)
    if (body) request.setHeader('content-length', body.length)
    request.end(body)
  })

export function headerPairs(raw: readonly string[]): HeaderList {
  return raw.flatMap((name, index): HeaderList => (index % 2 === 0 ? [[name, raw[index + 1]!]] : []))
}

function decoderFor(headers: HeaderList): (() => Transform) | undefined {
  return own(DECODERS, headerOf(headers, 'content-encoding')?.toLowerCase() ?? '')
}

function decoded(body: Readable, headers: HeaderList): ReadableStream<Uint8Array> {
  const decoder = decoderFor(headers)
  // An error destroys the decoder, and so reaches whoever reads the stream.
  return Readable.toWeb(decoder ? pipeline(body, decoder(), () => {}) : body) as ReadableStream<Uint8Array>
}

/** A mocked reply as a client that undoes `Content-Encoding` shows it. */
export function withBodyDecoded(reply: HttpReply): HttpReply {
  const { body, headers } = reply
  if (typeof body !== 'object' || !decoderFor(headers)) return reply
  return { ...reply, body: decoded(Readable.from('getReader' in body ? body : [body], { objectMode: false }), headers) }
}
