import http from 'node:http'
import https from 'node:https'
import { Readable } from 'node:stream'
import type { Network } from '../../engine/exchange'
import { forbidsBody, headerOf, isEndToEnd, type HttpReply } from '../../engine/reply'
import { headerPairs } from '../http/node-messages'
import { REAL } from '../tcp/real-mark'
import { decoded, decodersFor } from './content-encoding'
import { unwrapped } from './unwrapped'

// Taken before an MSW replaces them. `fetch` would not do: in happy-dom it is built on these.
const CLIENTS = {
  'http:': { send: unwrapped(http.request), Agent: http.Agent },
  'https:': { send: unwrapped(https.request), Agent: https.Agent },
}

export const httpNetwork: Network = ({ method, url, headers, body, signal }) =>
  new Promise((resolve, reject) => {
    const { send, Agent } = CLIENTS[new URL(url).protocol as keyof typeof CLIENTS]
    // With an agent of its own the connection closes after the answer, and holds no test process open.
    const request = send(url, { method, agent: new Agent(), ...REAL }, (response) => resolve(toReply(method, response)))
    const abort = (): void => void request.destroy(new Error('The request was aborted'))
    signal?.addEventListener('abort', abort)
    request.on('close', () => signal?.removeEventListener('abort', abort))
    // With both IPv4 and IPv6 refused, Node gives an AggregateError without a message.
    request.on('error', (error) => reject((error as { errors?: Error[] }).errors?.at(-1) ?? error))
    for (const [name, value] of headers) request.appendHeader(name, value)
    if (body) request.setHeader('content-length', body.length)
    request.end(body)
  })

function toReply(method: string, response: http.IncomingMessage): HttpReply {
  const { statusCode: status = 502, statusMessage: statusText, rawHeaders } = response
  const received = headerPairs(rawHeaders)
  const headers = received.filter(isEndToEnd)
  const [length, encoding] = ['content-length', 'content-encoding'].map((name) => headerOf(received, name))
  if (forbidsBody(method, status) || length === '0') {
    response.resume()
    if (method !== 'HEAD') return { status, statusText, headers }
    if (length !== undefined && encoding === undefined) headers.push(['content-length', length])
    return { status, statusText, headers, omittedSize: null }
  }
  const decoders = decodersFor(encoding)
  // What cannot be undone here is left to the client.
  if (encoding !== undefined && decoders.length === 0) headers.push(['content-encoding', encoding])
  return {
    status,
    statusText,
    headers,
    body: Readable.toWeb(decoded(response, decoders)) as ReadableStream<Uint8Array>,
  }
}
