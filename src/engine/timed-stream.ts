import { abortReason } from '../basics/abort'
import { toBytes } from '../basics/text'
import type { Channel, Data, Push } from './channel'
import type { Exchange } from './exchange'
import { wait } from './real-time'

export interface TimedChunk {
  delay: number
  content: Data
}

export const ENDINGS = ['close', 'hold', 'cut'] as const
export type Ending = (typeof ENDINGS)[number]

// A failure drops what is still on its way, so that gets time to arrive.
const BEFORE_A_CUT = 20

/** A body that arrives piece by piece. While one is held, a test can push messages, which `frame` makes chunks of. */
export function timedStream(
  exchange: Exchange,
  chunks: readonly TimedChunk[],
  end: Ending = 'close',
  frame: (message: Push) => Data = ({ data }) => data,
): ReadableStream<Uint8Array> {
  const { session, request } = exchange
  const over = new AbortController()
  let next = 0
  let channel: Channel | undefined
  const stop = (): void => {
    over.abort()
    if (channel) session.channels.delete(channel)
  }
  const finish = (controller: ReadableStreamDefaultController, failure?: Error): void => {
    if (over.signal.aborted) return
    stop()
    if (request.signal?.aborted) controller.error(abortReason(request.signal))
    else if (failure) controller.error(failure)
    else controller.close()
  }
  return new ReadableStream({
    start: (controller): void => {
      if (end !== 'hold' || request.method === 'HEAD') return
      channel = {
        exchange,
        push: (message) => controller.enqueue(toBytes(frame(message))),
        close: () => finish(controller),
      }
      session.channels.add(channel)
      void exchange.wait(Infinity, over.signal).then(() => finish(controller))
    },
    pull: async (controller): Promise<void> => {
      const chunk = chunks[next++]
      if (chunk?.delay) await exchange.wait(chunk.delay, over.signal)
      if (!chunk && end === 'cut') await wait(BEFORE_A_CUT)
      if (over.signal.aborted || request.signal?.aborted) return finish(controller)
      if (chunk) controller.enqueue(toBytes(chunk.content))
      if (end === 'close' && next >= chunks.length) finish(controller)
      if (end === 'cut' && !chunk)
        finish(
          controller,
          Object.assign(new Error('other side closed'), { name: 'SocketError', code: 'UND_ERR_SOCKET' }),
        )
    },
    cancel: stop,
  })
}
