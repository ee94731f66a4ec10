import { once } from 'node:events'
import { Agent, request as send, type IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import type { HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { REAL } from '../tcp/real-mark'
import { LENIENT } from '../tcp/relay'
import { socketOf } from './addresses'
import { packed, socketLink, unpacked, type Verdict } from './messages'

const agent = new Agent({ keepAlive: true })

/** Puts a request to the process that `mark` names. */
export async function ask(
  mark: string,
  request: RequestView,
  isOptional: boolean,
): Promise<Verdict & Pick<HttpReply, 'body' | 'converse'>> {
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
  const [response] = (await once(asking, 'response').catch(() => [])) as [IncomingMessage?]
  if (!response) return { kind: signal?.aborted ? 'network-error' : 'test-ended' }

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
