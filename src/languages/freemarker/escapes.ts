import { encodeText } from '../../basics/encode-text'
import { escapeXml, toBytes } from '../../basics/text'

const rtf = (text: string): string => text.replace(/[\\{}]/g, '\\$&')

/** The output formats. Those that are no markup have no escaping. */
export const ESCAPERS: Record<string, ((text: string) => string) | undefined> = {
  HTML: escapeXml,
  XHTML: escapeXml,
  XML: (text) => escapeXml(text).replaceAll('&#39;', '&apos;'),
  RTF: rtf,
  plainText: undefined,
  JSON: undefined,
  JavaScript: undefined,
  CSS: undefined,
  undefined: undefined,
}

const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\b': '\\b', '\f': '\\f' }
const hex = (char: string, digits: number): string =>
  char.charCodeAt(0).toString(16).toUpperCase().padStart(digits, '0')

// Besides quotes and control characters, whatever could complete `</`, `<!`, `<?`, `]]>` or `-->` with text around it.
const UNSAFE_IN_SCRIPT = /[^ -~\xa0-\u2027\u202a-\uffff]|["'\\]|(?<=^|<)\/|(?<=^|^\]|^-|\]\]|--)>|<(?=[!?]|$)/g

export function scriptString(text: string, isJson: boolean): string {
  return text.replace(UNSAFE_IN_SCRIPT, (char) => {
    if (char === "'" && isJson) return char
    if ('"\'\\/'.includes(char) || (char === '>' && !isJson)) return `\\${char}`
    return SHORT_ESCAPES[char] ?? (isJson || char > '\xff' ? `\\u${hex(char, 4)}` : `\\x${hex(char, 2)}`)
  })
}

export function javaString(text: string): string {
  return text.replace(/["\\]|[^ -\uffff]/g, (char) =>
    char >= ' ' ? `\\${char}` : (SHORT_ESCAPES[char] ?? `\\u${hex(char, 4).toLowerCase()}`),
  )
}

export function urlEscape(text: string, charset: string, keepsSlash: boolean): string {
  if (!charset) throw new Error('?url needs a charset: write ?url("UTF-8"), or set url_escaping_charset')
  return text.replace(keepsSlash ? /[^\w.!~'()*/-]+/g : /[^\w.!~'()*-]+/g, (run) =>
    Array.from(toBytes(encodeText(run, charset)), (byte) => `%${hex(String.fromCharCode(byte), 2)}`).join(''),
  )
}

export function compress(text: string, singleLine: boolean): string {
  return text.trim().replace(/[ \t-\r]+/g, (space) => (singleLine ? ' ' : (/\r\n?|\n/.exec(space)?.[0] ?? ' ')))
}
