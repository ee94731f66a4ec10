import { getOrCreate } from '../../basics/once'
import { changesBetween, withChanges } from '../../engine/header-changes'
import type { RequestView } from '../../engine/request-view'
import type { HandlerRules } from './rules'
import type { SocketConnection } from './socket-types'

const calls = new WeakMap<RequestView, HandlerCall>()

export function callOf(view: RequestView): HandlerCall {
  return getOrCreate(calls, view, () => new HandlerCall(view))
}

/** What all the handlers of one request share. */
export class HandlerCall {
  readonly requestId = Math.random().toString(16).slice(2)
  /** Set once the resolver of any handler has run. */
  hasMatched = false
  /** Set for a socket whose host has made MSW's own objects. */
  connection?: SocketConnection
  /** Weak, since the journal keeps this call and must not keep a second copy of the body. */
  #latest?: { request: WeakRef<Request>; rules: HandlerRules; headers: Headers }

  constructor(private readonly view: RequestView) {}

  /** The same object for each handler, unless one has read its body. */
  requestBy(rules: HandlerRules): Request {
    const known = this.#latest?.rules === rules ? this.#latest.request.deref() : undefined
    if (known && !known.bodyUsed && !known.body?.locked) return known
    const request = this.view.toRequest(withChanges(rules.headersOf(this.view), this.view.headerChanges ?? []))
    this.#latest = { request: new WeakRef(request), rules, headers: new Headers(request.headers) }
    return request
  }

  /** Takes note of the headers that code has changed on the request, so that whoever comes next gets them. */
  keepChanges({ headers }: Request): void {
    const before = this.#latest!.headers
    dropAddedCookies(before.get('cookie'), headers)
    const changes = changesBetween(before, headers)
    if (changes.length === 0) return
    this.view.headerChanges = [...(this.view.headerChanges ?? []), ...changes]
    this.#latest!.headers = new Headers(headers)
  }
}

/** Each handler of MSW's appends the page's cookies as it reads a request, whichever host the request is for. */
function dropAddedCookies(before: string | null, headers: Headers): void {
  const after = headers.get('cookie')
  if (after === null || after === before || typeof document === 'undefined') return
  const [earlier, ofPage] = [pairsOf(before ?? ''), pairsOf(document.cookie)]
  const kept = [...new Set(pairsOf(after))].filter((pair) => earlier.includes(pair) || !ofPage.includes(pair))
  if (kept.length > 0) headers.set('cookie', kept.join('; '))
  else headers.delete('cookie')
}

function pairsOf(cookies: string): string[] {
  return cookies.split(/[;,] /)
}
