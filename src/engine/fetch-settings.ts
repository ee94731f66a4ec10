/** What the caller of `fetch` chose for a request, beyond what goes over the wire. */
export interface FetchSettings
  extends
    Pick<Request, 'credentials' | 'redirect'>,
    Partial<Pick<Request, 'cache' | 'keepalive' | 'mode' | 'referrer' | 'referrerPolicy' | 'integrity'>> {
  /** The caller's own headers, without those that `fetch` adds. */
  headers: Headers
}

/** A copy, since the journal must not keep the request and its body alive. */
export function settingsOf(request: Request): FetchSettings {
  const { headers, credentials, redirect, cache, keepalive, referrer, referrerPolicy, integrity } = request
  // No script can make a request with the mode of a navigation.
  const mode = request.mode === 'navigate' ? 'same-origin' : request.mode
  return { headers, credentials, redirect, cache, keepalive, mode, referrer, referrerPolicy, integrity }
}
