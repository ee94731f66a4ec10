import { isJsonObject, parseJson, stringifyJson, type Json } from '../../basics/json'
import type { Limits } from '../../basics/limits'
import { spelledAs } from '../../basics/spelling'
import { decodeText, toBytes } from '../../basics/text'
import { bodyBytes, isSetCookie, replaceHeaders, type HttpReply, type Reply } from '../../engine/reply'
import { RequestView } from '../../engine/request-view'

const OPENING_BRACKET = 0x5b

/** A request for each operation, if this is a batch of them. */
export function operationsOf(request: RequestView): RequestView[] | undefined {
  if (request.bytes.length === 0 || request.bytes.find((byte) => byte > 0x20) !== OPENING_BRACKET) return undefined
  const { json, text, method, url, signal, limits, contentType } = request
  const isOperation = (item: Json): boolean =>
    isJsonObject(item) && ['query', 'operationName', 'extensions'].some((key) => key in item)
  if (!Array.isArray(json) || json.length === 0 || !json.every(isOperation)) return undefined
  const headers = (): Headers =>
    new Headers(request.headerList.filter(([name]) => !/^content-(length|encoding)$/.test(name)))
  return spelledAs(json, text).map((operation) =>
    RequestView.of({ method, url: url.href, headers, contentType, signal }, toBytes(stringifyJson(operation)), limits),
  )
}

/** One answer from those to the operations. A fault of one is that of all. */
export async function joinReplies(replies: readonly Reply[], limits: Limits): Promise<Reply> {
  const other = replies.find(({ kind }) => kind)
  if (other) return { ...other, delay: undefined }
  const answers = replies as readonly HttpReply[]
  const results = await Promise.all(
    answers.map(async (reply) => {
      const text = typeof reply.body === 'string' ? reply.body : decodeText(await bodyBytes(reply, limits))
      const message = text || `Status ${reply.status}`
      return parseJson(text) === undefined ? stringifyJson({ errors: [{ message }] }) : text
    }),
  )
  const [first, ...others] = answers as [HttpReply, ...HttpReply[]]
  const headers = [...first.headers, ...others.flatMap((reply) => reply.headers.filter(isSetCookie))]
  return {
    status: others.every(({ status }) => status === first.status) ? first.status : 200,
    headers: replaceHeaders(
      headers.filter(([name]) => name.toLowerCase() !== 'content-length'),
      [['content-type', 'application/json']],
    ),
    body: `[${results.join(',')}]`,
  }
}
