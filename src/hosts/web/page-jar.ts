import { CookieJar, domainMatch, type Cookie } from 'tough-cookie'

/** The part of tough-cookie's `CookieJar` that the mocks need. */
export interface Jar {
  setCookieSync(cookie: string, url: string, options: { ignoreError: true }): unknown
  getCookieStringSync(url: string): string
}

const QUIETLY = { ignoreError: true }

/** A cookie jar by RFC 6265 that is kept in step with `document.cookie`, for a browser and for happy-dom. */
export class PageJar implements Jar {
  readonly #jar = new CookieJar(undefined, { looseMode: true })

  setCookieSync(text: string, url: string): void {
    this.#readDocument()
    const cookie = this.#jar.setCookieSync(text, url, QUIETLY)
    if (cookie && isOfPage(cookie)) document.cookie = forDocument(cookie)
  }

  getCookieStringSync(url: string): string {
    this.#readDocument()
    return this.#jar.getCookieStringSync(url)
  }

  /** Follows what the page's scripts have set or deleted. Their cookies show no path, and count for the whole host. */
  #readDocument(): void {
    const shown = new Set(document.cookie.split('; ').filter(Boolean))
    for (const cookie of this.#jar.getCookiesSync(location.href, { http: false }))
      if (!shown.delete(cookie.cookieString())) cookie.setMaxAge(0)
    for (const pair of shown) this.#jar.setCookieSync(`${pair}; Path=/`, location.href, { ...QUIETLY, http: false })
  }
}

function isOfPage({ domain, hostOnly }: Cookie): boolean {
  return hostOnly ? domain === location.hostname : domainMatch(location.hostname, domain) === true
}

/** An `HttpOnly` cookie takes the place of one that scripts could read. */
function forDocument(cookie: Cookie): string {
  const lifetime = cookie.httpOnly ? 0 : cookie.TTL()
  return [
    cookie.cookieString(),
    `Path=${cookie.path}`,
    ...(cookie.hostOnly ? [] : [`Domain=${cookie.domain}`]),
    ...(cookie.secure ? ['Secure'] : []),
    ...(lifetime === Infinity ? [] : [`Expires=${new Date(lifetime > 0 ? Date.now() + lifetime : 0).toUTCString()}`]),
  ].join('; ')
}
