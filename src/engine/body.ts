import { LimitError, type Limits } from '../basics/limits'
import { concatBytes, toBytes } from '../basics/text'

export const NO_BYTES = new Uint8Array()

/** A web stream, or any other source of chunks, such as one of Node's streams. */
export type ByteSource = ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>

/** Reads a stream to its end, or stops as soon as it is past the limit. Node lets a stream hold text, and so does this. */
export async function readStream(stream: ByteSource, limits: Limits): Promise<Uint8Array> {
  const source = iteratorOf(stream)
  const chunks: Uint8Array[] = []
  let size = 0
  for (let next = await source.next(); !next.done; next = await source.next()) {
    const chunk = toBytes(next.value)
    if (!ArrayBuffer.isView(chunk)) throw new TypeError('A body stream must hold bytes or text')
    size += chunk.byteLength
    if (size > limits.bodyBytes) {
      source.return?.().catch(() => {})
      throw new LimitError('The size of the body', limits, 'bodyBytes')
    }
    chunks.push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength))
  }
  return concatBytes(chunks)
}

// Safari cannot iterate over a web stream.
export function iteratorOf(stream: ByteSource): AsyncIterator<Uint8Array> {
  if (!('getReader' in stream)) return stream[Symbol.asyncIterator]()
  const reader = stream.getReader()
  return {
    next: () => reader.read(),
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  }
}

/** Undoes gzip or deflate. A body that is not what its header says stays as it is. */
export async function decompress(bytes: Uint8Array, encoding: string | null, limits: Limits): Promise<Uint8Array> {
  const format = /^(?:x-)?(gzip|deflate)$/.exec(encoding?.trim().toLowerCase() ?? '')?.[1]
  if (!format || bytes.length === 0) return bytes
  const hasZlibHeader = (bytes[0]! & 0x0f) === 8
  try {
    const { readable, writable } = new DecompressionStream(
      format === 'gzip' ? 'gzip' : hasZlibHeader ? 'deflate' : 'deflate-raw',
    )
    const writer = writable.getWriter()
    // In small pieces, because one write inflates whole before the limit can be checked.
    const feed = async (): Promise<void> => {
      for (let start = 0; start < bytes.length; start += 4096)
        await writer.write(bytes.subarray(start, start + 4096) as Uint8Array<ArrayBuffer>)
      await writer.close()
    }
    // A failure shows on the reading side too.
    feed().catch(() => {})
    return await readStream(readable, limits)
  } catch (error) {
    if (error instanceof LimitError) throw error
    return bytes
  }
}
