import { headerParameter } from '../basics/media-type'
import { decodeText, toBinaryText } from '../basics/text'

export interface Part {
  name: string
  fileName?: string
  /** By lower-case name. */
  headers: Map<string, string>
  bytes: Uint8Array
}

/** Splits a multipart body. It is synchronous, unlike `Request.formData`, and keeps each part's headers. */
export function parseMultipart(body: Uint8Array, boundary: string): Part[] {
  const text = toBinaryText(body)
  const delimiter = `--${boundary}`
  const parts: Part[] = []
  let start = text.indexOf(delimiter)
  while (start !== -1) {
    start += delimiter.length
    const next = text.indexOf(`\n${delimiter}`, start)
    if (next === -1 || text.startsWith('--', start)) break
    const blankLine = /\r?\n\r?\n/.exec(text.slice(start, next + 1))
    if (blankLine) {
      const headersEnd = start + blankLine.index
      const end = text[next - 1] === '\r' ? next - 1 : next
      parts.push(readPart(body.subarray(start, headersEnd), body.subarray(headersEnd + blankLine[0].length, end)))
    }
    start = next + 1
  }
  return parts
}

function readPart(head: Uint8Array, bytes: Uint8Array): Part {
  const headers = new Map<string, string>()
  for (const [, name, value] of decodeText(head).matchAll(/^([\w-]+):(.*)$/gm))
    headers.set(name!.toLowerCase(), value!.trim())
  const disposition = headers.get('content-disposition') ?? ''
  return {
    name: nameIn(disposition, 'name') ?? '',
    fileName: nameIn(disposition, 'filename'),
    headers,
    bytes,
  }
}

// Browsers and Node put no quote inside a name, and leave a backslash as it is.
const AS_BROWSERS_WRITE = /^[\w-]+(?:;\s*[\w*-]+=(?:"[^"]*"|[^;"]*))*;?$/

/** Older clients escape a quote with a backslash. */
function nameIn(disposition: string, parameter: string): string | undefined {
  const quoted = AS_BROWSERS_WRITE.test(disposition) ? disposition.replaceAll('\\', '\\\\') : disposition
  // Browsers and Node escape these three, and nothing else.
  return headerParameter(quoted, parameter)?.replace(/%(22|0D|0A)/g, decodeURIComponent)
}

export function partText({ bytes, headers }: Part): string {
  return decodeText(bytes, headerParameter(headers.get('content-type'), 'charset'))
}
