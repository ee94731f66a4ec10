import { isRecord } from '../../basics/json'
import type { MaybeAsync } from '../../basics/maybe-async'
import { tagOf } from '../../basics/non-data'
import { toBytes } from '../../basics/text'
import { iteratorOf, type ByteSource } from '../../engine/body'
import type { HttpReply } from '../../engine/reply'
import { BINARY } from '../../load/file-type'

/** A `body` that is bytes, a `Blob` or a stream. */
export interface CodeContent {
  type: string
  isStream?: boolean
  read(): MaybeAsync<HttpReply['body']>
}

/** It goes by shape, since the value may come from another realm, such as Jest's sandbox. */
export function codeContentOf(raw: unknown): CodeContent | undefined {
  if (!isRecord(raw)) return undefined
  if (ArrayBuffer.isView(raw) || tagOf(raw) === 'ArrayBuffer') {
    const { buffer = raw, byteOffset, byteLength } = raw as Partial<ArrayBufferView>
    const bytes = new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength).slice()
    return { type: BINARY, read: () => bytes }
  }
  if (/^(Blob|File)$/.test(tagOf(raw))) {
    const blob = raw as unknown as Blob
    return { type: blob.type || BINARY, read: async () => new Uint8Array(await contentOf(blob)) }
  }
  if (!('getReader' in raw || Symbol.asyncIterator in raw)) return undefined
  return { type: BINARY, isStream: true, read: () => streamOf(raw as unknown as ByteSource) }
}

/** jsdom's `Blob` has no `arrayBuffer`. */
function contentOf(blob: Blob): Promise<ArrayBuffer> {
  if (typeof blob.arrayBuffer === 'function') return blob.arrayBuffer()
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.addEventListener('load', () => resolve(reader.result as ArrayBuffer))
    reader.addEventListener('error', () => reject(reader.error))
    reader.readAsArrayBuffer(blob)
  })
}

const sent = new WeakSet<ByteSource>()

function streamOf(source: ByteSource): ReadableStream<Uint8Array> {
  if (sent.has(source))
    throw new Error(
      'The stream in "body" has been sent already. Write response: () => ({ body: ... }) to make a new one.',
    )
  sent.add(source)
  const chunks = iteratorOf(source)
  return new ReadableStream({
    pull: async (controller) => {
      const { done, value } = await chunks.next()
      if (done) return controller.close()
      const bytes = toBytes(value)
      if (!ArrayBuffer.isView(bytes)) throw new TypeError('A body stream must hold bytes or text')
      controller.enqueue(bytes)
    },
    cancel: async () => void (await chunks.return?.()),
  })
}
