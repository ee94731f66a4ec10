import { LimitError, type Limits } from '../basics/limits'
import { concatBytes } from '../basics/text'

export const NO_BYTES = new Uint8Array()

/** Reads a stream to its end, or stops as soon as it is past the limit. */
export async function readStream(stream: ReadableStream<Uint8Array>, limits: Limits): Promise<Uint8Array> {
  const reader = stream.getReader()
  const chunks: Uint8Array[] = []
  let size = 0
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length
    if (size > limits.bodyBytes) {
      reader.cancel().catch(() => {})
      throw new LimitError('The size of the body', limits, 'bodyBytes')
    }
    chunks.push(chunk.value)
  }
  return concatBytes(chunks)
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
