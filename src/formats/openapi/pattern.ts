/** A schema's `pattern`, read by code points where that is possible. One in another language's syntax gives `undefined`. */
export function regexOf(pattern: string): RegExp | undefined {
  // Documents often escape what needs no escape, which the flag `u` refuses.
  const tidied = pattern.replace(/\\([^\da-z])/gi, (whole, sign: string) =>
    /[$()*+./?[\\\]^{|}]/.test(sign) ? whole : `\\u{${sign.charCodeAt(0).toString(16)}}`,
  )
  return attempt(tidied, 'u') ?? (/\\p\{/i.test(pattern) ? undefined : attempt(pattern, ''))
}

function attempt(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags)
  } catch {
    return undefined
  }
}
