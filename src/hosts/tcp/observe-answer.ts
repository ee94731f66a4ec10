import { finished, type Readable } from 'node:stream'
import { forbidsBody, toResponse, type HttpReply, type Passthrough } from '../../engine/reply'

/** Gives `onResponse` a copy of a real answer. The client still sets the pace at which the body is read. */
export function observeAnswer(onResponse: Passthrough['onResponse'], head: HttpReply, answer: Readable): void {
  if (!onResponse) return
  let isWanted = true
  const body = new ReadableStream<Uint8Array>({
    start: (controller): void => {
      // Unlike `on`, this does not set the stream flowing.
      answer.prependListener('data', (chunk: Buffer) => isWanted && controller.enqueue(new Uint8Array(chunk)))
      finished(
        answer,
        { writable: false },
        (error) => isWanted && (error ? controller.error(error) : controller.close()),
      )
    },
    cancel: (): void => void (isWanted = false),
  })
  onResponse(toResponse({ ...head, body: forbidsBody('GET', head.status) ? undefined : body }))
}
