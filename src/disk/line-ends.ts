import { createHash } from 'node:crypto'

const NAMED_BY_CONTENT = /\.bodies[\\/][^\\/]*-([\da-f]{10})\.\w+$/

/** The part of a recorded body's file name that stands for its bytes. */
export function hashOfBody(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 10)
}

/** Git may change the line ends of a recorded body. The hash in the file's name tells exactly whether it has. */
export function withRecordedLineEnds(path: string, bytes: Buffer): Buffer {
  const [, hash] = NAMED_BY_CONTENT.exec(path) ?? []
  if (hash === undefined || !bytes.includes('\n') || hashOfBody(bytes) === hash) return bytes
  const candidates = ['\n', '\r\n'].map((end) => Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, end), 'latin1'))
  return candidates.find((candidate) => hashOfBody(candidate) === hash) ?? bytes
}
