import { isSetCookie, type HttpReply } from '../../engine/reply'

// No script can see a request's cookies or set a response's, so a mock's are kept in `document.cookie`.
const written = new Set<string>()

function isSent(url: string, credentials: RequestCredentials): boolean {
  if (typeof document === 'undefined' || typeof location === 'undefined') return false
  return credentials === 'include' || (credentials !== 'omit' && new URL(url).origin === location.origin)
}

/** The request's headers, with the document's cookies where a browser would send them. */
export function withDocumentCookies({
  url,
  headers,
  credentials,
}: Pick<Request, 'url' | 'headers' | 'credentials'>): Headers {
  if (!isSent(url, credentials) || headers.has('cookie') || !document.cookie) return headers
  return new Headers([...headers, ['cookie', document.cookie]])
}

export function storeDocumentCookies(
  { url, credentials }: Pick<Request, 'url' | 'credentials'>,
  { headers }: HttpReply,
): void {
  if (!isSent(url, credentials)) return
  for (const [, value] of headers.filter(isSetCookie)) {
    const [pair = '', ...attributes] = value.split(';')
    document.cookie = [
      pair,
      ...attributes.filter((attribute) => /^\s*(expires|max-age)=/i.test(attribute)),
      'path=/',
    ].join(';')
    written.add(pair.split('=', 1)[0]!)
  }
}

/** Removes the cookies that mocks have set, so that they do not reach the next test. */
export function clearDocumentCookies(): void {
  for (const name of written) document.cookie = `${name}=; path=/; expires=Thu, 01 Jan 1970 00:00:00 GMT`
  written.clear()
}
