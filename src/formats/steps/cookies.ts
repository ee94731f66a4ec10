const PARTS = ['domain', 'name', 'value', 'path', 'expiryDate', 'secure', 'comment', 'version'] as const

export type Cookie = { name: string; value: string } & Partial<Record<(typeof PARTS)[number], string>>

/** A cookie as Regurgitator writes it in a parameter. */
export function cookieText(cookie: Cookie): string {
  const parts = { secure: 'false', version: '0', ...cookie }
  return PARTS.map((part) => `${part}=${parts[part] ?? 'null'};`).join('')
}

/** Reads such a parameter. Any other text is the cookie's value. */
export function parseCookieText(name: string, text: string): Cookie {
  const pairs = [...text.matchAll(/(\w+)=([^;]*);/g)].map(([, part, value]) => [part!, value!] as const)
  const isWhole = pairs.map(([part]) => part).join() === PARTS.join()
  return {
    name,
    value: isWhole ? '' : text,
    ...(isWhole && Object.fromEntries(pairs.filter(([, value]) => value !== 'null'))),
  }
}

export function setCookieHeader({ name, value, domain, path, expiryDate, secure }: Cookie): string {
  const expiry = new Date(expiryDate ?? NaN)
  return [
    // A semicolon from a request would add attributes of its own.
    `${name}=${value.replaceAll(';', '%3B')}`,
    domain && `Domain=${domain}`,
    path && `Path=${path}`,
    !Number.isNaN(expiry.getTime()) && `Expires=${expiry.toUTCString()}`,
    secure === 'true' && 'Secure',
  ]
    .filter(Boolean)
    .join('; ')
}

export function parseSetCookie(header: string): Cookie {
  const [[name = '', value = ''] = [], ...attributes] = header.split(';').map((pair) => pair.trim().split(/=(.*)/s, 2))
  const attribute = (wanted: string): string[] | undefined => attributes.find(([key]) => key?.toLowerCase() === wanted)
  const maxAge = parseInt(attribute('max-age')?.[1] ?? '')
  const expiry = new Date(Number.isNaN(maxAge) ? (attribute('expires')?.[1] ?? NaN) : Date.now() + maxAge * 1000)
  const expiryDate = Number.isNaN(expiry.getTime()) ? undefined : expiry.toISOString()
  return {
    name,
    value,
    domain: attribute('domain')?.[1],
    path: attribute('path')?.[1],
    expiryDate,
    secure: String(Boolean(attribute('secure'))),
  }
}
