import type { BrowserContext } from '@playwright/test'
import type { SignInCookie } from '../../instance/sign-in'

const WEB = /^https?:/

/** Gives a context the cookie of `mocks.signIn`, for the API and for the app. */
export function cookieSetter(
  context: BrowserContext,
  baseURL: string | undefined,
): (cookie: SignInCookie) => Promise<void> {
  let pending: SignInCookie | undefined
  let isWaiting = false
  const add = ({ name, value }: SignInCookie, urls: readonly string[]): Promise<void> =>
    context.addCookies(
      urls.map((url) => ({
        name,
        value,
        url: new URL('/', url).href,
        sameSite: url.startsWith('https:') ? 'None' : 'Lax',
      })),
    )
  return async (cookie) => {
    const ofApp = [baseURL ?? '', ...context.pages().map((page) => page.url())].filter((url) => WEB.test(url))
    await add(cookie, cookie.origin ? [cookie.origin, ...ofApp] : ofApp)
    // Without a `baseURL` or an open page, the app is wherever the next navigation leads.
    pending = ofApp.length === 0 ? cookie : undefined
    if (!pending || isWaiting) return
    isWaiting = true
    await context.route(WEB, async (route) => {
      const waiting = route.request().isNavigationRequest() ? pending : undefined
      if (waiting) pending = void (await add(waiting, [route.request().url()]))
      await route.fallback()
    })
  }
}
