import { parseJson } from '../../basics/json'
import { essenceOf, headerParameter } from '../../basics/media-type'
import { encodeText } from '../../basics/encode-text'
import { fromBase64, toBytes } from '../../basics/text'
import {
  forbidsBody,
  headerOf,
  isEndToEnd,
  replaceHeaders,
  withDefaultType,
  type HeaderList,
  type HttpReply,
} from '../../engine/reply'
import { RequestView } from '../../engine/request-view'
import { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { headerValues, readEach, type RecordedCall } from '../recorded/call'
import { bodyOfPieces, fromHex, isCompression, isHex } from '../recorded/compressed'

/** The entries that got an HTTP answer, in the order in which they were sent. */
export function readEntries(root: Field, context: FormatContext): RecordedCall[] {
  return readEach(byTime(root.require('log').require('entries').items()), context, (field) => {
    const [request, response] = [field.require('request'), field.require('response')]
    const url = request.require('url').text()
    const status = response.require('status').integer(-1, 999)
    // What failed or was blocked has the status 0 or -1, and a WebSocket 101.
    if (!/^https?:/.test(url) || !URL.canParse(url) || status < 200 || status > 599) return undefined

    const postData = request.get('postData')
    const method = request.require('method').text().trim()
    const given = withDefaultType(
      headersOf(request, context).filter(isEndToEnd),
      postData?.get('mimeType')?.text() || undefined,
    )
    const [body, type] = postData ? requestBody(postData, given, context) : []
    const headers = type ? replaceHeaders(given, [['content-type', type]]) : given
    const { reply, encoding } = answerOf(response, status, context)
    const content = response.get('content')
    const isRedirect = status >= 300 && status < 400
    const wasAborted = [field, response].some((part) => part.get('_failureText')?.raw || part.get('_error')?.raw)
    return {
      field,
      requiredHeaders: rangeOf(status, headers, reply),
      lacksBody: !body?.length && (hadBody(request) || (postData !== undefined && isByPolly(field))),
      lacksAnswer:
        !reply.body?.length &&
        !forbidsBody(method, status) &&
        !isRedirect &&
        (wasAborted || hadBody(response) || Number(content?.get('size')?.raw) > 0),
      wasAborted,
      request: RequestView.of({ method, url, headers: new Headers(headers) }, body, context.limits),
      reply,
      encoding,
    }
  })
}

/** A file is often in the order in which answers ended. An entry without a time stays behind the one before it. */
function byTime(entries: Field[]): Field[] {
  let time = 0
  return entries
    .map((entry) => ({ entry, time: (time = Date.parse(String(entry.get('startedDateTime')?.raw)) || time) }))
    .sort((a, b) => a.time - b.time)
    .map(({ entry }) => entry)
}

/** A part of a body answers only the request for that part. All of it, from byte 0, also answers a request for no part. */
function rangeOf(status: number, sent: HeaderList, reply: HttpReply): HeaderList {
  const [, start, end, size] = /^bytes (\d+)-(\d+)\/(\d*)/.exec(headerOf(reply.headers, 'content-range') ?? '') ?? []
  const range = headerOf(sent, 'range') ?? (start && `bytes=${start}-${end}`)
  const isWhole = range === 'bytes=0-' && (size === undefined || Number(end) + 1 === Number(size))
  return range && !isWhole && (status === 206 || status === 416) ? [['range', range]] : []
}

/** Playwright gives `bodySize: 0` for an upload, and a response's counts the framing of an empty one. */
function hadBody(message: Field): boolean {
  const header = message
    .get('headers')
    ?.items()
    .find((item) => /^content-length$/i.test(String(item.get('name')?.raw)))
  const isRequest = message.get('method') !== undefined
  if (!isRequest && message.get('content')?.get('size')?.raw === 0) return false
  return (
    Number(header?.get('value')?.oneOrMany()[0]?.textOrJson()) > 0 ||
    (isRequest && Number(message.get('bodySize')?.text()) > 0)
  )
}

function headersOf(message: Field, context: FormatContext): HeaderList {
  return (message.get('headers')?.items() ?? []).flatMap((header) =>
    headerValues(header.get('name')?.textOrJson() ?? '', header.get('value'), context),
  )
}

/** Bytes that stand in the file as text or base64, or beside it as Playwright attaches them. */
function contentOf(content: Field, headers: HeaderList, { files }: FormatContext): Uint8Array | undefined {
  const attached = content.get('_file') ?? content.get('_sha1')
  if (attached) return files.bytes(files.referencedBy(attached))
  const text = content.get('text')
  if (!text) return undefined
  if (content.get('_isBinary')?.raw === true && isHex(text.text())) return fromHex(text.text())
  if (content.get('encoding')?.text() === 'base64') return text.blame(() => fromBase64(text.text()))
  return toBytes(encodeText(text.textOrJson(), headerParameter(headerOf(headers, 'content-type'), 'charset')))
}

/** With the content type to go with it, if that has changed. */
function requestBody(postData: Field, headers: HeaderList, context: FormatContext): [Uint8Array, string?] {
  const bytes = contentOf(postData, headers, context)
  if (bytes?.length) return [bytes]
  // A file counts as its name, and so a multipart form matches as any other does.
  const pairs = (postData.get('params')?.items() ?? []).map((param) => [
    param.require('name').textOrJson(),
    (param.get('fileName') ?? param.get('value'))?.textOrJson() ?? '',
  ])
  const isMultipart = essenceOf(headerOf(headers, 'content-type')).startsWith('multipart/')
  return [toBytes(String(new URLSearchParams(pairs))), isMultipart ? 'application/x-www-form-urlencoded' : undefined]
}

/** Polly's list of the pieces of a compressed body. Its older versions write hex, and flag that with `_isBinary`. */
function piecesOf(
  content: Field,
  compression: string,
  context: FormatContext,
): ReturnType<typeof bodyOfPieces> | undefined {
  const text = content.get('text')
  const pieces = typeof text?.raw === 'string' && text.raw.startsWith('["') ? parseJson(text.raw) : undefined
  if (!Array.isArray(pieces) || !pieces.every((piece) => typeof piece === 'string')) return undefined
  if (content.get('encoding')?.text() === 'base64') return bodyOfPieces(text!, pieces, 'base64', compression, context)
  // A browser's file has the decoded body, which may itself be a list of texts in hex.
  const isPacked = content.get('_isBinary') ?? (isByPolly(content) || pieces[0]!.startsWith('1f8b'))
  return isPacked && pieces.every(isHex) ? bodyOfPieces(text!, pieces, 'hex', compression, context) : undefined
}

/** Polly leaves a binary upload out, and gives its size as 0. */
function isByPolly({ document }: Field): boolean {
  return /polly/i.test(String(new Field(document).get('log')?.get('creator')?.get('name')?.raw))
}

function answerOf(response: Field, status: number, context: FormatContext): Pick<RecordedCall, 'reply' | 'encoding'> {
  const content = response.get('content')
  const type = content?.get('mimeType')?.text()
  const given = headersOf(response, context)
  const headers = withDefaultType(given.filter(isEndToEnd), type?.includes('/') ? type : undefined)
  const compression = headerOf(given, 'content-encoding')
  const packed = content && isCompression(compression) ? piecesOf(content, compression, context) : undefined
  const body = packed?.body ?? (content && contentOf(content, headers, context))
  const text = response.get('statusText')?.raw
  const statusText = typeof text === 'string' && /^[ -~\xa0-\xff]+$/.test(text) ? text : undefined
  // The page got the cached body, and a test has no cache.
  const line = status === 304 && body?.length ? { status: 200 } : { status, statusText }
  return { reply: { ...line, headers, body }, encoding: packed?.encoding }
}
