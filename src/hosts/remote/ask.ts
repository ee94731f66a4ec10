import { once } from 'node:events'
import { Agent, request as send, type ClientRequest, type IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { wait } from '../../engine/real-time'
import type { HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { REAL } from '../tcp/real-mark'
import { LENIENT } from '../tcp/relay'
import { isAlive, socketOf } from './addresses'
import { packed, socketLink, unpacked, type Verdict } from './messages'

const agent = new Agent({ keepAlive: true })

const RETRY_AFTER = 20
const MOST_RETRIES = 3000

/** Puts a request to the process that `mark` names. */
export async function ask(
  mark: string,
  request: RequestView,
  isOptional: boolean,
): Promise<Verdict & Pick<HttpReply, 'body' | 'converse'>> {
  for (let retries = 0; ; retries++) {
    const asking = startAsking(mark, request, isOptional)
    const result = await once(asking, 'response').then(
      ([response]) => ({ response: response as IncomingMessage }),
      (error: NodeJS.ErrnoException) => ({ error }),
    )
    if ('response' in result) return verdictIn(result.response, asking, request.isSocket)
    const { code, syscall, message } = result.error
    if (request.signal?.aborted) return { kind: 'network-error' }
    if (code === 'ENOENT' || !isAlive(mark)) return { kind: 'test-ended' }
    // A process that is busy accepts no connections, and the system keeps only so many waiting.
    if (syscall !== 'connect' || retries === MOST_RETRIES)
      return { kind: 'network-error', report: `mockweave run could not reach the mocks of this request: ${message}` }
    await wait(RETRY_AFTER, [request.signal])
  }
}

function startAsking(mark: string, request: RequestView, isOptional: boolean): ClientRequest {
  const { method, url, headerList: headers, rawBytes, signal, isSocket } = request
  const asking = send({
    socketPath: socketOf(mark),
    method: 'POST',
    headers: packed({ mark, method, url: url.href, headers, isOptional, isSocket }),
    maxHeaderSize: LENIENT.maxHeaderSize * 2,
    agent,
    ...REAL,
  })
  const abort = (): void => void asking.destroy(new Error('The request was aborted'))
  signal?.addEventListener('abort', abort)
  asking.once('close', () => signal?.removeEventListener('abort', abort)).on('error', () => {})
  if (isSocket) asking.flushHeaders()
  else asking.end(rawBytes)
  return asking
}

async function verdictIn(response: IncomingMessage, asking: ClientRequest, isSocket: boolean): ReturnType<typeof ask> {
  const verdict = unpacked<Verdict>(response)
  if (!verdict.kind && verdict.status === 101) {
    const { deliver, peerOver } = socketLink()
    return { ...verdict, converse: (client) => (deliver(response, client), peerOver(asking)) }
  }
  if (isSocket) asking.end()
  if (verdict.kind || !verdict.hasBody) return (response.resume(), verdict)
  const isWhole = 'content-length' in response.headers
  return {
    ...verdict,
    body: isWhole ? await buffer(response) : (Readable.toWeb(response) as ReadableStream<Uint8Array>),
  }
}
