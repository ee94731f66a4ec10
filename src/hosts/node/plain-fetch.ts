import { types } from 'node:util'
import { headerOf, type HttpReply } from '../../engine/reply'
import { isUndiciTraced } from '../tcp/watch-undici'
import { isRedirect } from '../web/redirects'
import { nodeRealm } from './realm'

// What is plain is answered without Node's `fetch`, at a fraction of the cost. All else is left to Node, whose rules these
// tests need not repeat: they only have to notice that a rule may apply.

/** Node's `fetch` refuses or rewrites these, or adds others because of them. */
const SPECIAL_HEADER =
  /^(connection|content-length|expect|host|if-.*|keep-alive|range|referer|sec-fetch-mode|te|trailer|transfer-encoding|upgrade)$/i
const GLOBAL_DISPATCHERS = [2, 1].map((version) => Symbol.for(`undici.globalDispatcher.${version}`))

export function isPlainRequest(request: Request, input: RequestInfo | URL, init: RequestInit | undefined): boolean {
  if (isUndiciTraced() || hasOwnDispatcher()) return false
  if (init === undefined && typeof input === 'string') return true
  const { method, headers, redirect, mode, cache, referrer, referrerPolicy, integrity, keepalive } = request
  let hasSpecialHeader = false
  headers.forEach((value, name) => (hasSpecialHeader ||= SPECIAL_HEADER.test(name) || /[^\t -~\x80-\xff]/.test(value)))
  return (
    !hasSpecialHeader &&
    method === method.toUpperCase() &&
    redirect !== 'error' &&
    mode === 'cors' &&
    cache === 'default' &&
    referrer === 'about:client' &&
    !(referrerPolicy || integrity || keepalive) &&
    !(init as { dispatcher?: unknown } | undefined)?.dispatcher &&
    !isStreamed(init?.body)
  )
}

export function isPlainReply({ status, headers }: HttpReply, { redirect }: Request): boolean {
  const leadsOn = (isRedirect(status) && redirect !== 'manual') || status === 407 || status === 421
  return !leadsOn && headerOf(headers, 'content-encoding') === undefined
}

export function isStreamed(body: unknown): boolean {
  return typeof body === 'object' && body !== null && Symbol.asyncIterator in body
}

/** Whether `setGlobalDispatcher` has put in a proxy, a mock or interceptors. */
function hasOwnDispatcher(): boolean {
  const dispatcher: object | undefined =
    Reflect.get(nodeRealm, GLOBAL_DISPATCHERS[0]!) ?? Reflect.get(nodeRealm, GLOBAL_DISPATCHERS[1]!)
  return dispatcher !== undefined && (dispatcher.constructor.name !== 'Agent' || types.isProxy(dispatcher))
}
