import { createHash } from 'node:crypto'
import { basename, dirname, extname, join } from 'pathe'
import { isDeeperThan, mapValues, parseJson, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { essenceOf, headerParameter, isJsonType, PLAIN_TEXT } from '../../basics/media-type'
import { hasSpelling, spelledAs } from '../../basics/spelling'
import { decodeText, decodeUtf8, toBytes } from '../../basics/text'
import { headerOf, type HeaderList } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { holdsTemplate } from '../../formats/mapping/json-template'
import { grouped } from '../../formats/mapping/template-data'
import { writeAtomically } from '../disk-files'
import type { Redaction } from './redaction'

const LARGEST_INLINE_BODY = 4096
// They tell of one delivery or of the server, and would make each recording differ from the last.
const NOISE =
  /^(date|age|server|via|vary|alt-svc|nel|report-to|reporting-endpoints|server-timing|strict-transport-security|x-powered-by|x-request-id|x-served-by|(cf|x-amzn?|x-cache|access-control-allow|access-control-max)\b.*)$/i
const EXTENSIONS = /json|xml|html|csv|javascript|css|pdf|zip|png|jpeg|gif|webp|svg/

/** Describes requests and answers as short mappings for the file at `path`. Long or binary bodies go beside it. */
export class MappingWriter {
  constructor(
    private readonly path: string,
    private readonly redaction: Redaction,
  ) {}

  /** The pattern of an `exact` mapping. With an empty `origin` it matches any host. */
  request(request: RequestView, origin: string, hasUnknownBody: boolean = false): Json {
    const { method, url, bytes, form, json } = request
    // A leading colon or a lone star would be read as a parameter.
    const path = url.pathname.replace(/(?<=\/)(:|\*(?=\/?$))/g, (char) => (char === ':' ? '%3A' : '%2A'))
    const pattern = { method, path: origin + path + this.redaction.pairs(url.search) }
    if (hasUnknownBody) return { ...pattern, body: { contains: '' } }
    if (bytes.length === 0) return `${method} ${pattern.path}`

    // JSON before a form, since curl -d labels it as one.
    const redacted = json === undefined ? undefined : this.redaction.json(json)
    const isShort = bytes.length <= LARGEST_INLINE_BODY
    if (redacted !== undefined) {
      // A file is matched by its bytes, so it cannot leave a secret out.
      const holdsSecret = stringifyJson(redacted) !== stringifyJson(json)
      if (holdsSecret || (isShort && fitsInYaml(redacted))) return { ...pattern, json: redacted }
    } else if (form.length > 0 && this.#needsFields(request)) {
      const texts = grouped(form.map(([name, value]) => [name, typeof value === 'string' ? value : value.name]))
      const fields = mapValues(texts, (value, name): Json =>
        this.redaction.isSecret(name) ? { exists: true } : Array.isArray(value) ? { oneOf: value } : { equals: value },
      )
      return { ...pattern, form: fields }
    }
    const text = inlineText(bytes, request.contentType)
    return text === undefined
      ? { ...pattern, file: this.#save(`${method} ${path} request`, bytes, request.contentType) }
      : { ...pattern, body: { equals: text } }
  }

  response(name: string, status: number, headers: HeaderList, bytes: Uint8Array): JsonObject {
    const type = headerOf(headers, 'content-type')
    const body = this.#body(name, bytes, type)
    const defaultType =
      'json' in body
        ? /^application\/json(; ?charset=utf-8)?$/i.test(type ?? '')
        : 'body' in body && type === PLAIN_TEXT
    const kept = headers
      .filter(([header]) => !NOISE.test(header) && !(defaultType && header.toLowerCase() === 'content-type'))
      .map(([header, value]): [string, string] => [header.toLowerCase(), this.redaction.header(header, value)])
    const response = { ...(status !== 200 && { status }), ...(kept.length > 0 && { headers: grouped(kept) }), ...body }
    return holdsTemplate(response) ? { template: false, ...response } : response
  }

  /** Where a name repeats, the text is more exact than `form`, unless it has a secret or a boundary. */
  #needsFields({ form, contentType }: RequestView): boolean {
    return (
      new Set(form.map(([name]) => name)).size === form.length ||
      essenceOf(contentType).startsWith('multipart/') ||
      form.some(([name]) => this.redaction.isSecret(name))
    )
  }

  #body(name: string, given: Uint8Array, type: string | undefined): JsonObject {
    if (given.length === 0) return {}
    let bytes = given
    const source = decodeText(bytes, headerParameter(type, 'charset'))
    const json = spelledAs(parseJson(source), source)
    if (json !== undefined) {
      const redacted = this.redaction.json(json)
      // Written as YAML, a number or the order of keys could change.
      const isPlain = typeof json === 'number' ? String(json) === source.trim() : !hasSpelling(json)
      if (isJsonType(type) && bytes.length <= LARGEST_INLINE_BODY && isPlain && fitsInYaml(redacted))
        return { json: redacted }
      if (stringifyJson(redacted) !== stringifyJson(json)) bytes = toBytes(stringifyJson(redacted))
    } else if (essenceOf(type) === 'application/x-www-form-urlencoded')
      bytes = toBytes(this.redaction.pairs(decodeText(bytes)))
    const text = inlineText(bytes, type)
    return text === undefined ? { file: this.#save(name, bytes, type) } : { body: text }
  }

  #save(name: string, bytes: Uint8Array, type: string | null | undefined): string {
    const slug = name
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 60)
      .replace(/-$/, '')
    const extension =
      EXTENSIONS.exec(essenceOf(type))?.[0].replace('javascript', 'js') ??
      (essenceOf(type).startsWith('text/') ? 'txt' : 'bin')
    const hash = createHash('sha256').update(bytes).digest('hex').slice(0, 10)
    const reference = `${basename(this.path, extname(this.path))}.bodies/${slug}-${hash}.${extension}`
    writeAtomically(join(dirname(this.path), reference), bytes, { durable: true })
    return reference
  }
}

const UNPRINTABLE = /[^\t\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]/

/** The text of a body that is short, and that gives the same bytes again. */
function inlineText(bytes: Uint8Array, type: string | null | undefined): string | undefined {
  const isUtf8 = /^utf-?8$/i.test(headerParameter(type, 'charset') ?? 'utf-8')
  const text = isUtf8 && bytes.length <= LARGEST_INLINE_BODY ? decodeUtf8(bytes) : undefined
  return text !== undefined && toBytes(text).length === bytes.length && !UNPRINTABLE.test(text) ? text : undefined
}

function fitsInYaml(value: Json): boolean {
  const isFinite = (item: Json): boolean =>
    typeof item === 'object' && item
      ? Object.values(item).every(isFinite)
      : typeof item !== 'number' || Number.isFinite(item)
  return !isDeeperThan(value, 32) && isFinite(value)
}
