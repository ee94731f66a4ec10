import { isSetCookie, type HttpReply } from '../../../engine/reply'
import type { RequestView } from '../../../engine/request-view'
import type { HeaderChanges } from '../../../engine/header-changes'
import { onDemand } from '../../../load/on-demand'

const store = onDemand(() => import('./cookie-jar'))

// As in MSW, handlers see the cookies of all earlier mocked responses: without a DOM too, and across resets and servers.
let isInUse = false

export function rememberCookies({ url }: RequestView, { headers }: HttpReply): void {
  for (const [, cookie] of headers.filter(isSetCookie)) {
    isInUse = true
    store().jar.setCookieSync(cookie, url.href, { ignoreError: true })
  }
}

/** A cookie of the request's own wins over a remembered one of the same name. */
export function withRememberedCookies({ url, cookies, headers }: RequestView): HeaderChanges {
  if (!isInUse) return []
  const missing = store()
    .jar.getCookiesSync(url.href)
    .filter(({ key }) => !cookies.some(([name]) => name === key))
  const pairs = [headers.get('cookie'), ...missing.map((cookie) => cookie.cookieString())]
  return missing.length > 0 ? [['cookie', pairs.filter(Boolean).join('; ')]] : []
}
