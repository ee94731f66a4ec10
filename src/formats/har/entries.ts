import { essenceOf, headerParameter } from '../../basics/media-type'
import { encodeText } from '../../basics/encode-text'
import { fromBase64, toBytes } from '../../basics/text'
import {
  forbidsBody,
  headerOf,
  isEndToEnd,
  isHeaderName,
  replaceHeaders,
  safeHeader,
  withDefaultType,
  type HeaderList,
  type HttpReply,
} from '../../engine/reply'
import { RequestView } from '../../engine/request-view'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'

export interface HarEntry {
  field: Field
  request: RequestView
  /** Whether the request had a body that the browser left out of the file. */
  lacksBody: boolean
  /** Whether the answer had a body that was not saved. */
  lacksAnswer: boolean
  /** Whether the page gave up on it, or its answer broke off. */
  wasAborted: boolean
  reply: HttpReply & { body?: Uint8Array }
}

/** Of the entries for one request, those to replay: the whole ones, if there are any. */
export function bestOf<Entry extends HarEntry>(entries: readonly Entry[]): Entry[] {
  const flaws = ({ wasAborted, lacksAnswer }: Entry): number => Number(wasAborted) + 2 * Number(lacksAnswer)
  const fewest = entries.reduce((least, entry) => Math.min(least, flaws(entry)), Infinity)
  return entries.filter((entry) => flaws(entry) === fewest)
}

/** The entries that got an HTTP answer, in order. */
export function readEntries(root: Field, context: FormatContext): HarEntry[] {
  return context.problems.each(root.require('log').require('entries').items(), (field) => {
    const [request, response] = [field.require('request'), field.require('response')]
    const url = request.require('url').text()
    const status = response.require('status').integer(-1, 999)
    // What failed or was blocked has the status 0 or -1, and a WebSocket 101.
    if (!/^https?:/.test(url) || !URL.canParse(url) || status < 200 || status > 599) return undefined

    const postData = request.get('postData')
    const method = request.require('method').text()
    const given = withDefaultType(headersOf(request), postData?.get('mimeType')?.text() || undefined)
    const [body, type] = postData ? requestBody(postData, given, context) : []
    const headers = type ? replaceHeaders(given, [['content-type', type]]) : given
    const reply = replyOf(response, status, context)
    const content = response.get('content')
    const isRedirect = status >= 300 && status < 400
    const wasAborted = [field, response].some((part) => part.get('_failureText')?.raw || part.get('_error')?.raw)
    return {
      field,
      lacksBody: !body?.length && hadBody(request),
      lacksAnswer:
        !reply.body?.length &&
        !forbidsBody(method, status) &&
        !isRedirect &&
        (wasAborted || hadBody(response) || Number(content?.get('size')?.raw) > 0),
      wasAborted,
      request: RequestView.of({ method, url, headers: new Headers(headers) }, body, context.limits),
      reply,
    }
  })
}

/** Playwright gives `bodySize: 0` for an upload, and a response's counts the framing of an empty one. */
function hadBody(message: Field): boolean {
  const header = message
    .get('headers')
    ?.items()
    .find((item) => /^content-length$/i.test(item.require('name').text()))
  const isRequest = message.get('method') !== undefined
  if (!isRequest && message.get('content')?.get('size')?.raw === 0) return false
  return Number(header?.get('value')?.text()) > 0 || (isRequest && Number(message.get('bodySize')?.text()) > 0)
}

function headersOf(message: Field): HeaderList {
  return (message.get('headers')?.items() ?? [])
    .flatMap((header) => {
      const name = header.require('name').text()
      // Firefox puts the values of a repeated header on lines of one.
      return isHeaderName(name)
        ? (header.get('value')?.text() ?? '').split(/\r?\n/).map((value) => header.blame(() => safeHeader(name, value)))
        : []
    })
    .filter(isEndToEnd)
}

/** Bytes that stand in the file as text or base64, or beside it as Playwright attaches them. */
function contentOf(content: Field, headers: HeaderList, { files }: FormatContext): Uint8Array | undefined {
  const attached = content.get('_file') ?? content.get('_sha1')
  if (attached) return files.bytes(files.referencedBy(attached))
  const text = content.get('text')
  if (!text) return undefined
  if (content.get('encoding')?.text() === 'base64') return text.blame(() => fromBase64(text.text()))
  return toBytes(encodeText(text.text(), headerParameter(headerOf(headers, 'content-type'), 'charset')))
}

/** With the content type to go with it, if that has changed. */
function requestBody(postData: Field, headers: HeaderList, context: FormatContext): [Uint8Array, string?] {
  const bytes = contentOf(postData, headers, context)
  if (bytes?.length) return [bytes]
  // A file counts as its name, and so a multipart form matches as any other does.
  const pairs = (postData.get('params')?.items() ?? []).map((param) => [
    param.require('name').text(),
    (param.get('fileName') ?? param.get('value'))?.text() ?? '',
  ])
  const isMultipart = essenceOf(headerOf(headers, 'content-type')).startsWith('multipart/')
  return [toBytes(String(new URLSearchParams(pairs))), isMultipart ? 'application/x-www-form-urlencoded' : undefined]
}

function replyOf(response: Field, status: number, context: FormatContext): HarEntry['reply'] {
  const content = response.get('content')
  const type = content?.get('mimeType')?.text()
  const headers = withDefaultType(headersOf(response), type?.includes('/') ? type : undefined)
  const body = content && contentOf(content, headers, context)
  // The page got the cached body, and a test has no cache.
  return { status: status === 304 && body?.length ? 200 : status, headers, body }
}

const ASSET_TYPE = /^(image|font|audio|video)\/|javascript|css|woff/

/** An empty answer would be a changed value. A picture or a font that is missing harms no test. */
export function isUnanswerable({ lacksAnswer, reply, field }: HarEntry, { problems }: FormatContext): boolean {
  if (!lacksAnswer) return false
  const isAsset = ASSET_TYPE.test(essenceOf(headerOf(reply.headers, 'content-type')))
  problems.warn(() =>
    field.problem(
      `The body of this answer was not saved, so ${isAsset ? 'an empty one is sent' : 'the entry answers nothing'}`,
      'Save the HAR file again, with content.',
    ),
  )
  return !isAsset
}
