import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { NO_BYTES } from '../../engine/body'
import { realSetImmediate } from '../node/event-loop'

const CONTINUE = /^HTTP\/1\.1 100[^\r\n]*\r\n(?:[^\r\n]+\r\n)*\r\n/

/**
 * Gives an HTTP/1 client the very bytes of the real answer, and the end or the error of the real connection. So the client's
 * own parser judges the answer. Ours only tells where it ends. It rejects with the error that the client's socket is to get.
 */
export function copyAnswer(outgoing: ClientRequest, response: ServerResponse, hasHadContinue: boolean): Promise<void> {
  const client = response.socket!
  let answer: IncomingMessage | undefined
  let real: Duplex | undefined
  let hasCopied = false
  let isBroken = false

  const copy = (chunk: Buffer): void => {
    const skipped =
      hasHadContinue && !hasCopied ? (CONTINUE.exec(chunk.toString('latin1', 0, 1024))?.[0].length ?? 0) : 0
    hasCopied = true
    if (client.write(chunk.subarray(skipped)) || !answer || answer.isPaused()) return
    answer.pause()
    client.once('drain', () => answer?.resume())
  }

  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => {
      isBroken = true
      // Once the client has read what came before.
      client.write(NO_BYTES, () => realSetImmediate(() => reject(error)))
    }
    const detach = (): void => void real?.off('data', copy).off('error', fail)
    const finish = (endsConnection: boolean): void => {
      if (isBroken) return
      detach()
      // Node's server is to move on to the next request, and write nothing of its own.
      if (!response.writableEnded) Object.assign(response, { _header: ' ', _headerSent: true }).end()
      if (endsConnection) client.end()
      resolve()
    }
    const takeOver = (_: IncomingMessage, socket: Duplex): void => {
      detach()
      // Where the request had a body, our server's parser is still listening.
      client.removeAllListeners('data').removeAllListeners('end')
      splice(client, socket)
      resolve()
    }
    outgoing
      .once('socket', (socket) => (real = socket.prependListener('data', copy).prependListener('error', fail)))
      .once('upgrade', takeOver)
      .once('connect', takeOver)
      .once('response', (given) => {
        answer = given
        given.once('end', () => finish(!outgoing.shouldKeepAlive)).once('error', () => finish(true))
        given.resume()
      })
      // The server has hung up, or has sent what even our lenient parser refuses.
      .on('error', (error) => (real && (hasCopied || real.readableEnded) ? finish(true) : fail(error)))
  })
}

/** Joins two connections, for as long as they last. */
export function splice(inner: Duplex, real: Duplex): void {
  inner.pipe(real).pipe(inner)
  real.once('close', () => inner.end())
}
