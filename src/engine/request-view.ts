import { parseJson, type Json } from '../basics/json'
import { LimitError, type Limits } from '../basics/limits'
import { essenceOf, headerParameter } from '../basics/media-type'
import { getOrCreate } from '../basics/once'
import { decodeText, percentDecode } from '../basics/text'
import { isAwsChunked, unpackAwsChunks } from './aws-chunked'
import { decompress, NO_BYTES, readStream, type ByteSource } from './body'
import type { OutgoingRequest } from './exchange'
import type { FetchSettings } from './fetch-settings'
import { withChanges, withoutBypassMark, type HeaderChanges } from './header-changes'
import { parseMultipart, partText, type Part } from './multipart'
import { isEndToEnd, type HeaderList } from './reply'

/** A request as hosts hand it over. A `Request` is one. */
export interface IncomingRequest {
  method: string
  url: string
  /** As a function they are made on first use, since most mocks read none. */
  headers: Headers | ((bodySize?: number) => Headers)
  /** Given where it is known without making the headers. */
  contentType?: string | null
  body?: ByteSource | Uint8Array | null
  signal?: AbortSignal
  /** Set if it goes to a local socket, whatever its URL says. */
  socketPath?: string
  /** Set for the opening of a WebSocket, and for a message on one. Its URL is then given with http or https. */
  isSocket?: boolean
  /** Set if it was sent with `fetch` or XHR. */
  settings?: FetchSettings
}

export function headersOf({ headers }: IncomingRequest, bodySize?: number): Headers {
  return typeof headers === 'function' ? headers(bodySize) : headers
}

/** The headers as they are now, whatever the caller does to them later. */
export function snapshotOf(headers: Headers): () => Headers {
  const pairs: HeaderList = []
  headers.forEach((value, name) => pairs.push([name, value]))
  return () => new Headers(pairs)
}

export type Upload = { name: string; type: string; size: number }

/** A request with its body read. Each reading of it (text, JSON, form...) is made at most once, on first use. */
export class RequestView {
  readonly method: string
  /** What handlers have changed, for later handlers and the real server. Mappings and the journal see the request as sent. */
  headerChanges?: HeaderChanges
  readonly #incoming: IncomingRequest
  #headers?: Headers
  #url?: URL
  #origin?: string
  #segments?: string[]
  #derived?: Map<unknown, unknown>

  private constructor(
    incoming: IncomingRequest,
    /** The body as sent. */
    readonly rawBytes: Uint8Array,
    /** The body with any content encoding undone. */
    readonly bytes: Uint8Array,
    readonly limits: Limits,
  ) {
    this.#incoming = incoming
    this.method = incoming.method.toUpperCase()
  }

  static read(incoming: IncomingRequest, limits: Limits): RequestView | Promise<RequestView> {
    const { body } = incoming
    return body ? RequestView.#readBody(incoming, body, limits) : RequestView.of(incoming, NO_BYTES, limits)
  }

  /** For a request whose body is at hand and is not compressed. */
  static of(incoming: IncomingRequest, body: Uint8Array = NO_BYTES, limits: Limits): RequestView {
    return new RequestView(incoming, body, body, limits)
  }

  static async #readBody(
    incoming: IncomingRequest,
    body: ByteSource | Uint8Array,
    limits: Limits,
  ): Promise<RequestView> {
    const raw = ArrayBuffer.isView(body) ? body : await readStream(body, limits)
    if (raw.length > limits.bodyBytes) throw new LimitError('The size of the body', limits, 'bodyBytes')
    const { method, url, signal, socketPath, settings } = incoming
    const headers = headersOf(incoming, raw.length)
    const encoding = headers.get('content-encoding')?.replace(/,? *aws-chunked *,?/i, '')
    const content = isAwsChunked(headers) ? unpackAwsChunks(raw) : raw
    const bytes = encoding ? await decompress(content, encoding, limits) : content
    // Without the stream, which the journal would keep alive along with its socket.
    return new RequestView({ method, url, headers, signal, socketPath, settings }, raw, bytes, limits)
  }

  /** The result of `compute` for this request, kept under the function itself. */
  derive<T>(compute: (request: RequestView) => T): T {
    return getOrCreate((this.#derived ??= new Map()), compute, () => compute(this)) as T
  }

  /** The same request, ready to be sent over another connection. */
  toOutgoing(): OutgoingRequest {
    const { method, url, rawBytes, signal, headerChanges = [] } = this
    const headers = withChanges(this.headerList, [...withoutBypassMark(this.headers), ...headerChanges])
    return {
      method,
      url: url.href,
      headers: headers.filter((header) => isEndToEnd(header) || header[0] === 'content-encoding'),
      body: rawBytes.length > 0 ? rawBytes : undefined,
      signal,
    }
  }

  /** A fresh `Request`, for code that wants one. */
  toRequest(headers: HeaderList = this.headerList): Request {
    const { method, url, rawBytes, signal, settings } = this
    const hasBody = rawBytes.length > 0 && method !== 'GET' && method !== 'HEAD'
    const body = hasBody ? (rawBytes as BodyInit) : undefined
    return new Request(url.href, { method, signal, body, ...settings, headers })
  }

  /** Forgets all readings, so that the journal does not hold a parsed document for each request. */
  release(): void {
    this.#url = this.#origin = this.#segments = this.#derived = undefined
  }

  /** The bodies that a pattern of the whole body may name. Older recordings hold an S3 upload with its framing. */
  get spellings(): Uint8Array[] {
    return this.bytes !== this.rawBytes && isAwsChunked(this.headers) ? [this.bytes, this.rawBytes] : [this.bytes]
  }

  get headers(): Headers {
    return (this.#headers ??= headersOf(this.#incoming, this.rawBytes.length))
  }

  get url(): URL {
    return (this.#url ??= new URL(this.#incoming.url))
  }

  get origin(): string {
    return (this.#origin ??= this.url.origin)
  }

  get port(): number {
    return Number(this.url.port || (this.url.protocol === 'https:' ? 443 : 80))
  }

  get signal(): AbortSignal | undefined {
    return this.#incoming.signal
  }

  get settings(): FetchSettings | undefined {
    return this.#incoming.settings
  }

  get isSocket(): boolean {
    return this.#incoming.isSocket === true
  }

  /** The URL as the client wrote it. */
  get href(): string {
    return this.isSocket ? this.url.href.replace('http', 'ws') : this.url.href
  }

  get socketPath(): string | undefined {
    return this.#incoming.socketPath
  }

  /** As sent, without origin or query. */
  get path(): string {
    return this.url.pathname
  }

  /** The path's segments, decoded. */
  get segments(): string[] {
    if (this.#segments) return this.#segments
    const { path } = this
    return (this.#segments = path.includes('%') ? splitPath(path).map(percentDecode) : splitPath(path))
  }

  get query(): URLSearchParams {
    return this.url.searchParams
  }

  /** With names in lower case, which happy-dom's `Headers` does not see to. */
  get headerList(): [name: string, value: string][] {
    return Array.from(this.headers, ([name, value]) => [name.toLowerCase(), value])
  }

  get contentType(): string | null {
    return this.#incoming.contentType ?? this.headers.get('content-type')
  }

  get text(): string {
    return this.derive(readText)
  }

  /** `undefined` if the body is no JSON, whatever its content type says. */
  get json(): Json | undefined {
    return this.derive(readJson)
  }

  get cookies(): [name: string, value: string][] {
    return this.derive(readCookies)
  }

  get parts(): Part[] {
    return this.derive(readParts)
  }

  get form(): [name: string, value: string | Upload][] {
    return this.derive(readForm)
  }
}

/** Segments as written. One trailing slash is ignored. */
export function splitPath(path: string): string[] {
  const segments: string[] = []
  // Several times faster than `split`, and this runs for every request.
  for (let start = path.indexOf('/') + 1; start > 0 && start < path.length;) {
    const end = path.indexOf('/', start)
    segments.push(path.slice(start, end === -1 ? undefined : end))
    start = end + 1
  }
  return segments
}

export function listsByName<Value>(pairs: Iterable<[string, Value]>): Map<string, Value[]> {
  const lists = new Map<string, Value[]>()
  for (const [name, value] of pairs) getOrCreate(lists, name, (): Value[] => []).push(value)
  return lists
}

export function valuesNamed<Value>(pairs: readonly (readonly [string, Value])[], name: string): Value[] {
  return pairs.filter(([key]) => key === name).map(([, value]) => value)
}

function readText({ bytes, contentType }: RequestView): string {
  return bytes.length === 0 ? '' : decodeText(bytes, headerParameter(contentType, 'charset'))
}

function readJson({ text, limits }: RequestView): Json | undefined {
  return text === '' ? undefined : parseJson(text, limits.nesting)
}

function readCookies({ headers }: RequestView): [string, string][] {
  return (headers.get('cookie') ?? '').split(';').flatMap((pair): [string, string][] => {
    const equals = pair.indexOf('=')
    if (equals < 1) return []
    const value = pair.slice(equals + 1).trim()
    return [[pair.slice(0, equals).trim(), value.replace(/^"(.*)"$/, '$1')]]
  })
}

function readParts({ bytes, contentType }: RequestView): Part[] {
  const boundary = essenceOf(contentType).startsWith('multipart/') && headerParameter(contentType, 'boundary')
  return boundary ? parseMultipart(bytes, boundary) : []
}

function readForm(request: RequestView): [string, string | Upload][] {
  if (essenceOf(request.contentType) === 'application/x-www-form-urlencoded') return readUrlEncoded(request)
  return request.parts.map((part) => {
    const type = part.headers.get('content-type') ?? 'application/octet-stream'
    return [
      part.name,
      part.fileName === undefined ? partText(part) : { name: part.fileName, type, size: part.bytes.length },
    ]
  })
}

function readUrlEncoded({ text, contentType }: RequestView): [string, string][] {
  const charset = headerParameter(contentType, 'charset') ?? 'utf-8'
  // URLSearchParams takes every escape for UTF-8.
  const recode = (run: string): string => {
    const bytes = Uint8Array.from(run.slice(1).split('%'), (hex) => parseInt(hex, 16))
    return encodeURIComponent(decodeText(bytes, charset))
  }
  return [...new URLSearchParams(/^utf-?8$/i.test(charset) ? text : text.replace(/(?:%[\da-f]{2})+/gi, recode))]
}
