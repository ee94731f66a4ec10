import { isSetCookie, type HttpReply } from '../../engine/reply'
import type { SignInCookie } from '../../instance/sign-in'
import { onDemand, whenLoaded } from '../../load/on-demand'
import type { Jar } from './page-jar'

// No script can see a request's cookies or set a response's, so where there is a DOM the mocks keep a cookie jar.

const pageJar = onDemand(() => import('./page-jar'))

let jar: Jar | undefined
const written = new Map<string, { cookie: string; url: string; jar: Jar }>()

/** jsdom has a jar behind its `document.cookie`, which also knows the attributes of the cookies that scripts have set. */
function jarOfJsdom(): Jar | undefined {
  const key = Object.getOwnPropertySymbols(document).find(({ description }) => description === 'impl')
  return key && Reflect.get(document, key)._cookieJar
}

function takesCookies(url: string, credentials: RequestCredentials): boolean {
  if (typeof document === 'undefined' || typeof location === 'undefined') return false
  return credentials === 'include' || (credentials !== 'omit' && new URL(url).origin === location.origin)
}

/** The request's headers, with the cookies that a browser would send. */
export function withCookies({ url, headers, credentials }: Pick<Request, 'url' | 'headers' | 'credentials'>): Headers {
  if (!takesCookies(url, credentials) || headers.has('cookie')) return headers
  const ofPage = (): string => (new URL(url).hostname === location.hostname ? document.cookie : '')
  const cookies = (jarOfJsdom() ?? jar)?.getCookieStringSync(url) ?? ofPage()
  return cookies ? new Headers([...headers, ['cookie', cookies]]) : headers
}

/** It returns a promise only where a page has to load the jar first. */
export function storeCookies(
  { url, credentials }: Pick<Request, 'url' | 'credentials'>,
  { headers }: HttpReply,
): void | Promise<void> {
  if (!takesCookies(url, credentials) || !headers.some(isSetCookie)) return undefined
  return whenLoaded(() => {
    const own = jarOfJsdom() ?? (jar ??= new (pageJar().PageJar)())
    for (const [, cookie] of headers.filter(isSetCookie)) {
      own.setCookieSync(cookie, url, { ignoreError: true })
      written.set(`${url.split('?', 1)[0]} ${cookie.replace(/=[^;]*/, '')}`, { cookie, url, jar: own })
    }
  })
}

/** Sets the cookie of `mocks.signIn` for the page and for the API. */
export async function setSignInCookie({ origin, headerFor }: SignInCookie): Promise<void> {
  for (const url of new Set([globalThis.location?.origin, origin]))
    if (url?.startsWith('http'))
      await storeCookies({ url, credentials: 'include' }, { status: 200, headers: [['set-cookie', headerFor(url)]] })
}

/** Removes the cookies that mocks have set, so that they do not reach the next test. */
export function clearCookies(): void {
  for (const { cookie, url, jar } of written.values())
    jar.setCookieSync(`${cookie}; Max-Age=0`, url, { ignoreError: true })
  written.clear()
  jar = undefined
}
