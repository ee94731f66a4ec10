import { formatLine } from '../basics/errors'
import type { Exchange } from '../engine/exchange'
import type { RequestView } from '../engine/request-view'
import type { JournalEntry, ReceivedMessage } from './types'

const LARGEST_READ_AT_ONCE = 1024

export function toMessage({ request }: Exchange): ReceivedMessage {
  return withBody({ url: request.href, body: '', json: undefined, bytes: request.bytes }, request)
}

export function toEntry({ request, route, status }: Exchange): JournalEntry {
  const entry = {
    method: request.method,
    url: request.href,
    headers: Object.fromEntries(request.headerList),
    body: '',
    json: undefined,
    mapping: route?.label,
    // Finding a line means parsing the file again, which few tests need.
    get source() {
      return route && formatLine(route.location())
    },
    status,
  }
  return withBody(entry, request)
}

/** A long body is read when it is asked for, since thousands of them would not fit in memory as text and as JSON. */
function withBody<Entry extends { body: string; json: unknown }>(entry: Entry, request: RequestView): Entry {
  for (const [key, reading] of [
    ['body', 'text'],
    ['json', 'json'],
  ] as const) {
    const settle = (value: unknown): unknown => {
      Reflect.defineProperty(entry, key, { value, writable: true })
      return value
    }
    // Released, the value is the test's own to change, and later patterns do not see that.
    const read = (): unknown => {
      const value = request[reading]
      request.release()
      return settle(value)
    }
    if (request.bytes.length <= LARGEST_READ_AT_ONCE) read()
    else Object.defineProperty(entry, key, { get: read, set: settle })
  }
  return entry
}
