import { STATUS_CODES } from 'node:http'
import type { HttpReply } from '../../engine/reply'

export function withStatusText(reply: HttpReply): HttpReply {
  return reply.statusText ? reply : { ...reply, statusText: STATUS_CODES[reply.status] ?? 'unknown' }
}

/** The error of a connection that the server drops. */
export function connectionReset(): Error {
  return Object.assign(new Error('socket hang up'), { code: 'ECONNRESET' })
}
