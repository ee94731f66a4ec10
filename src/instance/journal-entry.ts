import { formatLine } from '../basics/errors'
import { parseJson } from '../basics/json'
import { headerParameter } from '../basics/media-type'
import { decodeText } from '../basics/text'
import type { Exchange } from '../engine/exchange'
import { ANSWER_BYTES_KEPT } from '../engine/journal'
import type { KeptReply } from '../engine/kept-reply'
import { headerOf } from '../engine/reply'
import { listsByName } from '../engine/request-view'
import { toReceived, withBody, withHidden } from '../formats/mapping/request-entry'
import type { JournalEntry, JournalResponse, ReceivedMessage } from './types'

export function toMessage({ request }: Exchange): ReceivedMessage {
  return withBody({ url: request.href, body: '', json: undefined, bytes: request.bytes }, request)
}

export function toEntry(exchange: Exchange): JournalEntry {
  const { request, route, status } = exchange
  const entry = toReceived(request, {
    mapping: route?.label,
    // Finding a line means parsing the file again, which few tests need.
    get source() {
      return route && formatLine(route.location())
    },
    status,
  })
  return withHidden(entry, { response: () => exchange.reply && toJournalResponse(exchange.reply) }) as JournalEntry
}

function toJournalResponse(reply: KeptReply): JournalResponse {
  const bytes = (): Uint8Array => {
    const kept = reply.bytes
    if (kept) return new Uint8Array(kept)
    throw new Error(
      `The journal has not kept this body: it keeps ${ANSWER_BYTES_KEPT / 2 ** 20} MB of answers until the next reset`,
    )
  }
  const text = (): string => decodeText(bytes(), headerParameter(headerOf(reply.headers, 'content-type'), 'charset'))
  const lists = listsByName(reply.headers.map(([name, value]): [string, string] => [name.toLowerCase(), value]))
  const response = {
    status: reply.status,
    headers: Object.fromEntries([...lists].map(([name, values]) => [name, values.join(', ')])),
    get body() {
      return text()
    },
    get json() {
      return parseJson(text())
    },
  }
  return withHidden(response, { bytes }) as JournalResponse
}
