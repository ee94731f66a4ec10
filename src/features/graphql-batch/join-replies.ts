import { parseJson, stringifyJson } from '../../basics/json'
import type { Limits } from '../../basics/limits'
import { decodeText } from '../../basics/text'
import { bodyBytes, isSetCookie, replaceHeaders, type HttpReply, type Reply } from '../../engine/reply'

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
