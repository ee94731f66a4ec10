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

/** A cookie of the request's own wins over a remembered one. Those of the page are left out, since a handler adds them itself. */
export function cookiesForHandlers({ url, cookies, headers, settings }: RequestView): HeaderChanges {
  const hasPage = typeof document !== 'undefined' && settings?.headers.has('cookie') === false
  if (!isInUse && !hasPage) return []
  const ofPage = hasPage ? document.cookie.split('; ') : []
  const sent = headers.get('cookie')?.split('; ') ?? []
  const remembered = (isInUse ? store().jar.getCookiesSync(url.href) : []).filter(
    ({ key }) => !cookies.some(([name]) => name === key),
  )
  const pairs = [...sent.filter((pair) => !ofPage.includes(pair)), ...remembered.map((cookie) => cookie.cookieString())]
  return [['cookie', pairs.join('; ') || null]]
}
