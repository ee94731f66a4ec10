import { isStream, type HttpReply } from '../../engine/reply'

/** The `Content-Length` that a server would give a reply. There is none for a stream, or for a status without a body. */
export function lengthOf({ status, body, omittedSize }: HttpReply): number | undefined {
  if (status === 204 || status === 304 || isStream(body)) return undefined
  if (body !== undefined) return Buffer.byteLength(body)
  return status === 205 || omittedSize === undefined ? 0 : (omittedSize ?? undefined)
}
