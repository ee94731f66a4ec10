import { isJsonObject, mapValues, own, parseJson, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { formTexts } from '../../formats/matching/subjects'
import { essenceOf } from '../../basics/media-type'
import type { RequestView } from '../../engine/request-view'
import { kindOf } from '../../engine/secrets/request-secrets'
import { replaceSpans, type Span } from '../../engine/secrets/span'
import { REDACTED } from '../../formats/mapping/exact'
import { grouped } from '../../formats/mapping/template-data'
import { JavaRegex } from '../../languages/java-regex'
import { formDecode } from '../../languages/java/value'
import { fitsInYaml, inlineText, LARGEST_INLINE_BODY, type BodyFiles } from './body-files'
import type { Redaction } from './redaction'

export const SECRET_IN_PATH = '{secret}'
export const SECRET_IN_TEXT = '(?s:.*?)'
// They change with each signature, which is a wildcard already.
const SIGNED_ALONG = /^(x-(amz|goog|oss)-date|expires|s[et]|(oauth_)?(timestamp|nonce))$/i
const ANY_BODY = { body: { contains: '' } }

/** The method and the path, as they may be written and shown. */
export function labelOf({ method, path }: RequestView, redaction: Redaction): string {
  // A leading colon or a lone star would be read as a parameter.
  const escaped = path.replace(/(?<=\/)(:|\*(?=\/?$))/g, (char) => (char === ':' ? '%3A' : '%2A'))
  return `${method} ${replaceSpans(escaped, redaction.findIn(escaped), () => SECRET_IN_PATH)}`
}

/** The pattern of an `exact` mapping. With an empty `origin` it matches any host. */
export function patternOf(
  request: RequestView,
  origin: string,
  redaction: Redaction,
  files: BodyFiles,
  hasUnknownBody: boolean = false,
): Json {
  const { method, url, bytes } = request
  const label = labelOf(request, redaction)
  const path = origin + label.slice(method.length + 1) + queryOf(url.search, redaction)
  if (hasUnknownBody) return { method, path, ...ANY_BODY }
  if (bytes.length === 0) return `${method} ${path}`
  return {
    method,
    path,
    ...bodyOf(request, redaction, () => files.add(`${label} request`, bytes, request.contentType)),
  }
}

/** What holds no secret stays as it was written. */
function queryOf(search: string, redaction: Redaction): string {
  const spans = redaction.findIn(search, 'form')
  const isSigned = spans.some(({ name }) => /^sig$|signature$/i.test(name))
  const isOpen = (name: string): boolean => redaction.ignored.includes(name) || (isSigned && SIGNED_ALONG.test(name))
  return search
    .replace(/([?&])([^=&]*)(=[^&]*)?/g, (pair, start: string, name: string, _value, offset: number) => {
      const first = Math.min(...spans.map((span) => span.start - offset).filter((at) => at >= 0 && at < pair.length))
      if (first <= name.length) return ''
      return first < Infinity || isOpen(formDecode(name)) ? `${start}${name}=${REDACTED}` : pair
    })
    .replace(/^&/, '?')
}

function bodyOf(request: RequestView, redaction: Redaction, save: () => string): JsonObject {
  const { bytes, form, json, text, contentType } = request
  const spans = redaction.findIn(text, text.includes('\0') ? 'script' : kindOf(contentType, text))
  // JSON before a form, since curl -d labels it as one.
  if (json !== undefined) {
    const marked = parseJson(replaceSpans(text, spans, ({ start, end }) => `${text.slice(start, end)}0`))
    const redacted = withWildcards(json, marked, redaction.ignored)
    const written = stringifyJson(redacted)
    // A file is matched by its bytes, so it cannot leave a value out.
    const isNeeded = written !== stringifyJson(json) || (bytes.length <= LARGEST_INLINE_BODY && fitsInYaml(json))
    const hasSecretKey = spans.some(({ value }) => written.includes(`${value}":`))
    if (isNeeded && !hasSecretKey) return { json: redacted }
  } else if (form.length > 0) {
    const fields = fieldsOf(request, redaction)
    if (fields) return { form: fields }
  }
  if (spans.length > 0) return text.includes('\0') ? ANY_BODY : { body: { matches: regexAround(text, spans) } }
  const inline = inlineText(bytes, contentType)
  return inline === undefined ? { file: save() } : { body: { equals: inline } }
}

/** `marked` is `value` with each secret changed. */
function withWildcards(value: Json, marked: Json | undefined, ignored: readonly string[]): Json {
  if (Array.isArray(value) && Array.isArray(marked))
    return value.map((item, index) => withWildcards(item, marked[index], ignored))
  if (isJsonObject(value) && isJsonObject(marked))
    return mapValues(value, (item, key) =>
      ignored.includes(key) ? REDACTED : withWildcards(item, own(marked, key), ignored),
    )
  return value === marked ? value : REDACTED
}

/** Where a name repeats, the text is more exact than this, unless it has a secret or a boundary. */
function fieldsOf(request: RequestView, redaction: Redaction): JsonObject | undefined {
  const pairs = formTexts(request)
  const secrets = new Set(redaction.findIn(String(new URLSearchParams(pairs)), 'form').map(({ name }) => name))
  const open = new Set(
    pairs
      .filter(
        ([name, value]) => secrets.has(name) || redaction.ignored.includes(name) || redaction.findIn(value).length > 0,
      )
      .map(([name]) => name),
  )
  const isMultipart = essenceOf(request.contentType).startsWith('multipart/')
  if (new Set(pairs.map(([name]) => name)).size < pairs.length && !isMultipart && open.size === 0) return undefined
  if (pairs.some(([name]) => redaction.findIn(name).length > 0)) return undefined
  return mapValues(grouped(pairs), (value, name): Json =>
    open.has(name) ? { exists: true } : Array.isArray(value) ? { oneOf: value } : { equals: value },
  )
}

function regexAround(text: string, spans: readonly Span[]): string {
  return replaceSpans(text, spans, () => '\0')
    .split('\0')
    .map(JavaRegex.quote)
    .join(SECRET_IN_TEXT)
}
