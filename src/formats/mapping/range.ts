import { headerOf, type HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'

/** The part of a whole file's answer that the request's `Range` asks for. As servers may, it ignores several ranges. */
export function withRange(reply: HttpReply, request: RequestView): HttpReply {
  const { status, body } = reply
  if (status !== 200 || request.method !== 'GET' || !ArrayBuffer.isView(body)) return reply
  const [, from = '', to = ''] = /^bytes=\s*(\d*)-(\d*)\s*$/i.exec(request.headers.get('range') ?? '') ?? []
  const condition = request.headers.get('if-range')
  const isCurrent =
    condition === null ||
    // A weak tag does not promise the same bytes.
    (!condition.startsWith('W/') &&
      ['etag', 'last-modified'].some((name) => headerOf(reply.headers, name) === condition))
  if (from + to === '' || (from && to && Number(to) < Number(from)) || !isCurrent) return reply

  const size = body.length
  const start = from ? Number(from) : Math.max(0, size - Number(to))
  const end = from && to ? Math.min(Number(to) + 1, size) : size
  if (start >= size) return { status: 416, headers: [['content-range', `bytes */${size}`]] }
  const headers = reply.headers.filter(([name]) => !/^(content-(length|range)|accept-ranges)$/i.test(name))
  headers.push(['accept-ranges', 'bytes'], ['content-range', `bytes ${start}-${end - 1}/${size}`])
  return { status: 206, headers, body: body.subarray(start, end) }
}
