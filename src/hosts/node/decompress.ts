import { createRequire } from 'node:module'
import { messageOf } from '../../basics/errors'
import { LimitError, type Limits } from '../../basics/limits'

type Decompressor = (bytes: Uint8Array, options: { maxOutputLength: number }) => Uint8Array

/** Undoes a content encoding without waiting. */
export function decompressNow(bytes: Uint8Array, encoding: string, limits: Limits): Uint8Array {
  // Few mock files need zlib, so it is not loaded at start-up.
  const zlib = createRequire(import.meta.url)('node:zlib') as Record<string, Decompressor | undefined>
  const hasZlibHeader = (bytes[0]! & 0x0f) === 8
  const names: Record<string, string> = {
    br: 'brotliDecompressSync',
    zstd: 'zstdDecompressSync',
    deflate: hasZlibHeader ? 'inflateSync' : 'inflateRawSync',
  }
  const decompress = zlib[names[encoding] ?? 'gunzipSync']
  if (!decompress) throw new Error(`This version of Node cannot decompress ${encoding}`)
  try {
    return decompress(bytes, { maxOutputLength: Math.min(limits.bodyBytes, 2 ** 32) })
  } catch (cause) {
    if ((cause as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE')
      throw new LimitError('The size of the body', limits, 'bodyBytes')
    throw new Error(`The body is not valid ${encoding}: ${messageOf(cause)}`, { cause })
  }
}
