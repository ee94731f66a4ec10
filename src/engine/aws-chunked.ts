import { concatBytes, toBinaryText } from '../basics/text'

const CHUNK_HEAD = /^([\da-f]+)(?:;[^\r]*)?\r\n/i
// A size and an ECDSA signature fit.
const LONGEST_HEAD = 256

/** Whether the body is framed as S3's streaming uploads are. Some of Amazon's SDKs say so only in the second header. */
export function isAwsChunked(headers: Headers): boolean {
  return (
    /\baws-chunked\b/i.test(headers.get('content-encoding') ?? '') ||
    (headers.get('x-amz-content-sha256') ?? '').startsWith('STREAMING-')
  )
}

/** The content without sizes, signatures and trailers. A body that is not framed that way stays as it is. */
export function unpackAwsChunks(bytes: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = []
  for (let at = 0; ;) {
    const [head, size] = CHUNK_HEAD.exec(toBinaryText(bytes.subarray(at, at + LONGEST_HEAD))) ?? []
    if (!head) return bytes
    const start = at + head.length
    const end = start + parseInt(size!, 16)
    if (end === start) return concatBytes(chunks)
    if (bytes[end] !== 0x0d || bytes[end + 1] !== 0x0a) return bytes
    chunks.push(bytes.subarray(start, end))
    at = end + 2
  }
}
