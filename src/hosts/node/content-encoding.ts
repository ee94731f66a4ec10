import { pipeline, Readable, type Transform } from 'node:stream'
import zlib from 'node:zlib'
import { own } from '../../basics/json'
import { toBytes } from '../../basics/text'
import { headerOf, isStream, type HttpReply } from '../../engine/reply'

type Decoder = (firstByte: number) => Transform

// As lenient as browsers are with a body that lacks its last bytes.
const ZLIB = { finishFlush: zlib.constants.Z_SYNC_FLUSH }

const DECODERS: Record<string, Decoder | undefined> = {
  gzip: () => zlib.createGunzip(ZLIB),
  'x-gzip': () => zlib.createGunzip(ZLIB),
  // Some servers leave out the zlib header.
  deflate: (firstByte) => ((firstByte & 0x0f) === 8 ? zlib.createInflate(ZLIB) : zlib.createInflateRaw(ZLIB)),
  br: () => zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH }),
  zstd: 'createZstdDecompress' in zlib ? () => (zlib as unknown as ZstdZlib).createZstdDecompress() : undefined,
}

interface ZstdZlib {
  createZstdDecompress(): Transform
}

/** What undoes a `Content-Encoding`, outermost first. Nothing, if one of its codings is unknown. */
export function decodersFor(encoding: string | undefined): Decoder[] {
  const names = encoding?.toLowerCase().split(',') ?? []
  const decoders = names.map((name) => own(DECODERS, name.trim()))
  return decoders.every((decoder) => decoder !== undefined) ? decoders.reverse() : []
}

export function decoded(body: Readable, decoders: readonly Decoder[]): Readable {
  return decoders.reduce((source, decoder) => Readable.from(decode(source, decoder), { objectMode: false }), body)
}

async function* decode(source: Readable, decoder: Decoder): AsyncGenerator<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]()
  const first = await chunks.next()
  if (first.done) return
  const transform = decoder(first.value[0])
  transform.write(first.value)
  // An error destroys the transform, and so reaches whoever reads it.
  yield* pipeline(Readable.from(chunks), transform, () => {})
}

/** A mocked reply as a client that undoes `Content-Encoding` shows it. */
export function withBodyDecoded(reply: HttpReply): HttpReply {
  const { body, headers } = reply
  if (body === undefined || headerOf(headers, 'content-encoding') === undefined) return reply
  const encoding = new Headers(headers).get('content-encoding')!
  const decoders = decodersFor(encoding)
  if (decoders.length === 0) return reply
  const source = Readable.from(isStream(body) ? body : [toBytes(body)], { objectMode: false })
  return { ...reply, body: Readable.toWeb(decoded(source, decoders)) as ReadableStream<Uint8Array> }
}
