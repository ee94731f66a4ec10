import type { HeaderList, HttpReply } from '../engine/reply'

export function jsonReply(status: number, body: string, headers: HeaderList = []): HttpReply {
  return { status, headers: [['content-type', 'application/json'], ...headers], body }
}
