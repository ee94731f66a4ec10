/** In a DOM, a request may be given a relative URL. Node's `Request` and undici's know nothing of the page's location. */
export function withAbsoluteUrl(input: RequestInfo | URL): RequestInfo | URL {
  if (typeof location === 'undefined' || (typeof input === 'object' && 'headers' in input)) return input
  const url = String(input)
  return URL.canParse(url) || !URL.canParse(url, location.href) ? url : new URL(url, location.href).href
}
