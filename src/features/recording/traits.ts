import type { RequestView } from '../../engine/request-view'
import { isDistinctive } from '../../engine/secrets/rules'
import type { Redaction } from './redaction'

/** The headers and cookies of a request that could tell it from another, by `headers.name`. `true` is any value. */
export type Traits = Record<string, string | true>

const STABLE = /^(accept|accept-language|range|prefer|content-type|if-.*|.*version|x-amz-target|soapaction|depth)$/
// They depend on the client, the connection or the moment, and so may be otherwise at replay.
const UNSTABLE =
  /^(host|connection|content-length|transfer-encoding|te|expect|accept-encoding|user-agent|origin|referer|cookie|baggage|priority|sec-.*|x-stainless-.*|x-mockweave-.*)$|request|correlation|trace|span|idempotency|nonce|seq|count$|attempt|time|date$|invocation|user-agent/
const A_WORD = /^[\w .:,;=/+*-]{1,40}$/

export function traitsOf({ headerList, cookies }: RequestView, redaction: Redaction): Traits {
  const plain = (value: string): string | true =>
    A_WORD.test(value) && !(isDistinctive(value) && /\d{4}|\d[A-Za-z]+\d/.test(value)) ? value : true
  const headers = headerList
    .filter(([name]) => STABLE.test(name) || !UNSTABLE.test(name))
    .map(([name, value]) => {
      const isHidden = redaction.findInHeader(name, value).length > 0 || /^authorization$/.test(name)
      return [`headers.${name}`, isHidden || (STABLE.test(name) && !/boundary=/.test(value) ? value : plain(value))]
    })
  const ofCookies = cookies.map(([name, value]) => [
    `cookies.${name}`,
    redaction.findInHeader('cookie', `${name}=${value}`).length > 0 || plain(value),
  ])
  return Object.fromEntries([...headers, ...ofCookies])
}
