const encoder = new TextEncoder()
const utf8 = new TextDecoder()
const strictUtf8 = new TextDecoder('utf-8', { fatal: true })

// Some Node 20 and 22 releases decode windows-1252 as Latin-1, which differs in these 32 places.
const WINDOWS_1252_UPPER = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

export function toBytes(content: string | Uint8Array): Uint8Array {
  return typeof content === 'string' ? encoder.encode(content) : content
}

export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0]!
  const joined = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0))
  let offset = 0
  for (const chunk of chunks) {
    joined.set(chunk, offset)
    offset += chunk.length
  }
  return joined
}

/** One character for each byte. */
export function toBinaryText(bytes: Uint8Array): string {
  let text = ''
  for (let start = 0; start < bytes.length; start += 8192)
    text += String.fromCharCode.apply(null, bytes.subarray(start, start + 8192) as unknown as number[])
  return text
}

export function toBase64(content: string | Uint8Array): string {
  return btoa(toBinaryText(toBytes(content)))
}

export function fromBase64(text: string): Uint8Array {
  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'))
  const bytes = new Uint8Array(binary.length)
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index)
  return bytes
}

/** The text of `bytes` if they are valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  // The lenient decoder is several times faster, and marks each fault that it meets.
  const text = utf8.decode(bytes)
  try {
    return text.includes('\ufffd') ? strictUtf8.decode(bytes) : text
  } catch {
    return undefined
  }
}

/**
 * Reads text as it was saved or sent. The encoding comes from a byte-order mark, else `charset`, else an XML
 * declaration; failing those it is UTF-8 where that is valid, and Windows-1252 where not.
 */
export function decodeText(bytes: Uint8Array, charset?: string, onGuess?: () => void): string {
  const declared = markedEncoding(bytes) ?? charset ?? unmarkedUtf16(bytes)
  const text = declared === undefined ? undefined : decodeAs(bytes, declared)
  if (text !== undefined) return text
  const xmlEncoding = declaredXmlEncoding(bytes)
  const fromXml = xmlEncoding === undefined || /^utf/i.test(xmlEncoding) ? undefined : decodeAs(bytes, xmlEncoding)
  const known = fromXml ?? decodeUtf8(bytes)
  if (known !== undefined) return known
  onGuess?.()
  return decodeAs(bytes, 'windows-1252')!
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8'
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined
}

function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  if (bytes.length < 4 || bytes.length % 2 === 1) return undefined
  if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return 'utf-16le'
  return !bytes[0] && bytes[1] && !bytes[2] && bytes[3] ? 'utf-16be' : undefined
}

function declaredXmlEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] !== 0x3c || bytes[1] !== 0x3f) return undefined
  return /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(toBinaryText(bytes.subarray(0, 120)))?.[1]
}

export function decodeAs(bytes: Uint8Array, label: string): string | undefined {
  let decoder = utf8
  try {
    if (!/^utf-?8$/i.test(label)) decoder = new TextDecoder(label)
  } catch {
    return undefined
  }
  if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes)
  return toBinaryText(bytes).replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252_UPPER[char.charCodeAt(0) - 0x80]!)
}

/** Percent-decodes, leaving a malformed escape as it is. */
export function percentDecode(text: string): string {
  if (!text.includes('%')) return text
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run)
    } catch {
      return run
    }
  })
}

export function escapeXml(text: string): string {
  const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }
  return text.replace(/[&<>"']/g, (char) => entities[char]!)
}

/** With its control characters spelled out, so that a request cannot drive the terminal that shows it. */
export function printable(text: string): string {
  return text.replace(
    /[^\t\n -~\xa0-\u2029\u202f-\u2065\u206a-\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/** A name or a value of a query or a form, in which a plus is a space. */
export function formDecoded(written: string): string {
  return percentDecode(written.replaceAll('+', ' '))
}
