import { concatBytes, toBytes } from '../basics/text'
import { NO_BYTES } from './body'
import { isStream, type HeaderList, type HttpReply } from './reply'

/** What the journal keeps of an answer. */
export class KeptReply {
  readonly status: number
  readonly headers: HeaderList
  /** Nothing once the journal has had no room for a piece. */
  #pieces?: (string | Uint8Array)[] = []

  constructor(
    { status, headers, body }: HttpReply,
    private readonly room: { left: number },
  ) {
    this.status = status
    this.headers = headers
    if (body !== undefined && !isStream(body)) this.#add(body)
  }

  /** Of a stream, as much as has been sent so far. */
  get bytes(): Uint8Array | undefined {
    return this.#pieces && concatBytes([NO_BYTES, ...this.#pieces.map(toBytes)])
  }

  /** The same stream, which is still read only as fast as the client reads it. */
  follow(stream: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
    const reader = stream.getReader()
    const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
      const { done, value } = await reader.read()
      if (done) return controller.close()
      this.#add(value)
      controller.enqueue(value)
    }
    return new ReadableStream({ pull, cancel: (reason) => reader.cancel(reason) }, { highWaterMark: 0 })
  }

  #add(piece: string | Uint8Array): void {
    if (!this.#pieces || !(piece?.length <= this.room.left)) return void (this.#pieces = undefined)
    this.room.left -= piece.length
    this.#pieces.push(piece)
  }
}
