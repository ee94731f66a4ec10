import { headerParameter } from '../../basics/media-type'
import { encodeText, fromBase64, toBytes } from '../../basics/text'
import {
  headerOf,
  isEndToEnd,
  isHeaderName,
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
  reply: HttpReply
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
    const headers = withDefaultType(headersOf(request), postData?.get('mimeType')?.text() || undefined)
    const body = postData ? requestBody(postData, headers, context) : undefined
    const incoming = { method: request.require('method').text(), url, headers: new Headers(headers) }
    const lacksBody = !body?.length && Number(request.get('bodySize')?.text() ?? 0) > 0
    return {
      field,
      lacksBody,
      request: RequestView.of(incoming, body, context.limits),
      reply: replyOf(response, status, context),
    }
  })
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

function requestBody(postData: Field, headers: HeaderList, context: FormatContext): Uint8Array {
  const bytes = contentOf(postData, headers, context)
  if (bytes?.length) return bytes
  const pairs = (postData.get('params')?.items() ?? []).map((param) => [
    param.require('name').text(),
    param.get('value')?.text() ?? '',
  ])
  return toBytes(String(new URLSearchParams(pairs)))
}

function replyOf(response: Field, status: number, context: FormatContext): HttpReply {
  const content = response.get('content')
  const type = content?.get('mimeType')?.text()
  const headers = withDefaultType(headersOf(response), type?.includes('/') ? type : undefined)
  const body = content && contentOf(content, headers, context)
  // The page got the cached body, and a test has no cache.
  return { status: status === 304 && body?.length ? 200 : status, headers, body }
}
