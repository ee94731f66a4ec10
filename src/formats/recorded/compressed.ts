import { concatBytes, fromBase64 } from '../../basics/text'
import { decompress } from '../../engine/body'
import type { HttpReply } from '../../engine/reply'
import type { Limits } from '../../basics/limits'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import type { RecordedCall } from './call'

// Polly and nock store a compressed body as it arrived: a list of pieces, each in hex or in base64.

export function isHex(text: string): boolean {
  return text.length % 2 === 0 && !/[^\da-f]/i.test(text)
}

export function fromHex(text: string): Uint8Array {
  return Uint8Array.from({ length: text.length / 2 }, (_, index) => parseInt(text.slice(index * 2, index * 2 + 2), 16))
}

export function isCompression(encoding: string | undefined): encoding is string {
  return /^((x-)?gzip|deflate|br|zstd)$/i.test(encoding ?? '')
}

/** The body of those pieces. It is decompressed now if the platform can do that at once, and else keeps its `encoding`. */
export function bodyOfPieces(
  field: Field,
  pieces: readonly string[],
  notation: 'hex' | 'base64',
  encoding: string,
  { decompressNow, limits }: FormatContext,
): { body: Uint8Array; encoding?: string } {
  return field.blame(() => {
    const body = concatBytes(pieces.map(notation === 'hex' ? fromHex : fromBase64))
    if (body.length === 0) return { body }
    return decompressNow ? { body: decompressNow(body, encoding.toLowerCase(), limits) } : { body, encoding }
  })
}

export async function decompressedReply({ reply, encoding }: RecordedCall, limits: Limits): Promise<HttpReply> {
  const body = await decompress(reply.body!, encoding!, limits)
  if (body !== reply.body) return { ...reply, body }
  throw new Error(
    `A page cannot decompress this body (${encoding}). Run "mockweave convert" on the file, and use the result.`,
  )
}
