import { once } from '../../basics/once'
import type { RequestView } from '../../engine/request-view'
import { grouped } from './template-data'
import type { MockRequest, ReceivedRequest } from './code-types'

const LARGEST_READ_AT_ONCE = 1024

/** A request as the journal shows it, with the members of `more`. */
export function toReceived<More extends object>(request: RequestView, more: More): ReceivedRequest & More {
  const { method, href: url, headerList } = request
  const entry = { method, url, headers: Object.fromEntries(headerList), body: '', json: undefined }
  return withHidden(withBody(Object.defineProperties(entry, Object.getOwnPropertyDescriptors(more)), request), {
    query: once(() => grouped(request.query)),
    form: once(() => releasing(request, grouped(request.form))),
    bytes: once(() => new Uint8Array(request.bytes)),
  }) as ReceivedRequest & More
}

/** What a function in a mapping is given. */
export function toMockRequest(request: RequestView, params: Record<string, string>): MockRequest {
  return toReceived(request, { params })
}

/** Adds members that are not enumerable, since tests compare whole entries. */
export function withHidden<Entry extends object>(entry: Entry, getters: Record<string, () => unknown>): Entry {
  for (const [key, get] of Object.entries(getters)) Object.defineProperty(entry, key, { get, configurable: true })
  return entry
}

/** A long body is read when it is asked for, since thousands of them would not fit in memory as text and as JSON. */
export function withBody<Entry extends { body: string; json: unknown }>(entry: Entry, request: RequestView): Entry {
  for (const [key, reading] of [
    ['body', 'text'],
    ['json', 'json'],
  ] as const) {
    const settle = (value: unknown): unknown => {
      Reflect.defineProperty(entry, key, { value, writable: true })
      return value
    }
    const read = (): unknown => settle(releasing(request, request[reading]))
    if (request.bytes.length <= LARGEST_READ_AT_ONCE) read()
    else Object.defineProperty(entry, key, { get: read, set: settle })
  }
  return entry
}

/** Released, the value is the test's own to change, and later patterns do not see that. */
function releasing<T>(request: RequestView, value: T): T {
  request.release()
  return value
}
