import { concatBytes, toBytes } from '../basics/text'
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
    return this.#pieces && concatBytes(this.#pieces.map(toBytes))
  }

  /** The same stream, which is still read only as fast as the client reads it. */
  follow(stream: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
    const type = isByteStream(stream) ? 'bytes' : undefined
    const reader = stream.getReader()
    const pull = async (controller: ReadableStreamController<Uint8Array>): Promise<void> => {
      const { done, value } = await reader.read()
      if (done) {
        controller.close()
        return (controller as ReadableByteStreamController).byobRequest?.respond(0)
      }
      // A byte stream takes the buffer away.
      this.#add(type ? value.slice() : value)
      controller.enqueue(value as Uint8Array<ArrayBuffer>)
    }
    const source = { type, pull, cancel: (reason: unknown) => reader.cancel(reason) }
    return new ReadableStream(source as UnderlyingSource<Uint8Array>, { highWaterMark: 0 })
  }

  #add(piece: string | Uint8Array): void {
    if (!this.#pieces || !(piece?.length <= this.room.left)) return void (this.#pieces = undefined)
    this.room.left -= piece.length
    this.#pieces.push(piece)
  }
}

function isByteStream(stream: ReadableStream): boolean {
  try {
    stream.getReader({ mode: 'byob' }).releaseLock()
    return true
  } catch {
    return false
  }
}
