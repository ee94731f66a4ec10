import { parseJson } from '../../basics/json'
import { headerParameter } from '../../basics/media-type'
import { decodeText } from '../../basics/text'
import { headerOf, isStream, type HeaderList, type HttpReply } from '../../engine/reply'
import { maskedHeader, maskedText } from '../../engine/secrets/mask'
import type { SecretRules } from '../../engine/secrets/rules'
import type { Message } from './protocol'

const LONGEST_SHOWN = 100_000
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g

export function shownMessage(
  headers: HeaderList,
  body: HttpReply['body'],
  rules: SecretRules,
  mask: (text: string) => string,
): Message {
  const type = headerOf(headers, 'content-type')
  const text = isStream(body)
    ? '(a stream)'
    : typeof body === 'object'
      ? decodeText(body, headerParameter(type, 'charset'))
      : (body ?? '')
  const isBinary = text.includes('\0') && !type?.startsWith('multipart/')
  return {
    headers: headers.map(([name, value]) => [name, mask(maskedHeader(name.toLowerCase(), value, rules))]),
    body: isBinary ? `(${(body as Uint8Array).length} bytes)` : shownText(text, type, rules, mask),
  }
}

/** Masked, laid out if it is JSON, and cut short if it is long. */
export function shownText(
  text: string,
  type: string | undefined,
  rules: SecretRules,
  mask: (text: string) => string = String,
): string {
  const safe = mask(maskedText(text, type, rules))
  if (safe.length > LONGEST_SHOWN)
    return `${safe.slice(0, LONGEST_SHOWN)}\n… and ${safe.length - LONGEST_SHOWN} more characters`
  return parseJson(safe) === undefined ? safe : indented(safe)
}

/** By its text, so that numbers and keys stay as they were sent. */
function indented(json: string): string {
  let depth = 0
  const newLine = (): string => `\n${'  '.repeat(depth)}`
  return json.replace(JSON_TOKEN, (token) => {
    if (token === '{' || token === '[') return (depth++, token + newLine())
    if (token === '}' || token === ']') return (depth--, newLine() + token)
    return token === ',' ? token + newLine() : token === ':' ? ': ' : token.trim()
  })
}
