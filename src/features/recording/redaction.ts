import { isUtf8 } from 'node:buffer'
import { stringifyJson } from '../../basics/json'
import { headerParameter } from '../../basics/media-type'
import { getOrCreate } from '../../basics/once'
import { headerOf, type HeaderList } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { findInHeader, findInText, type TextKind } from '../../engine/secrets/find'
import { KnownValues } from '../../engine/secrets/known-values'
import { kindOf, secretsOf } from '../../engine/secrets/request-secrets'
import { SecretRules } from '../../engine/secrets/rules'
import { replaceSpans, type Span } from '../../engine/secrets/span'
import type { RecordingOptions } from './index'
import { plainStandIn, serialFor, shapedStandIn } from './stand-ins'

export interface Answer {
  status: number
  statusText?: string
  headers: HeaderList
  bytes: Uint8Array
}

/** What the recorders of one file have learnt, for as long as the process lives. */
export class Secrets {
  readonly known = new KnownValues()
  readonly serials = new Map<string, string>()
}

const CHECKSUM = /^(content-md5|(content-|repr-)?digest|x-amz-(crc32|checksum-.*)|x-goog-hash)$/i
const A_MESSAGE = /^(\S+( \S+)+|required|invalid|missing|incorrect)$/i

/** Finds and replaces what must not be written down. */
export class Redaction {
  readonly rules: SecretRules
  readonly ignored: readonly string[]
  /** Of all that it has found. */
  readonly names = new Set<string>()

  constructor(
    { redact, ignore = [] }: RecordingOptions,
    private readonly secrets: Secrets = new Secrets(),
  ) {
    this.rules = new SecretRules(redact)
    this.ignored = ignore
  }

  /** Takes note of the secrets in a request and its answer. Returns those that were not known. */
  learn(request: RequestView, answer: Answer | undefined): string[] {
    const found = [
      ...secretsOf(request, this.rules),
      ...(answer?.headers.flatMap(([name, value]) => findInHeader(name.toLowerCase(), value, this.rules)) ?? []),
      ...(answer ? this.#inBody(answer).spans : []),
    ]
    for (const { name } of found) this.names.add(name)
    return found.filter((span) => this.secrets.known.add(span)).map(({ value }) => value)
  }

  /** Takes note of a value that a file itself calls a secret. */
  learnValue(name: string, value: string): void {
    if (this.rules.isOff) return
    this.names.add(name)
    this.secrets.known.add({ name, value })
  }

  findIn(text: string, kind?: TextKind): Span[] {
    return findInText(text, this.rules, kind, this.secrets.known)
  }

  findInHeader(name: string, value: string): Span[] {
    if (this.rules.isOff || this.rules.judge(name) === 'kept') return []
    return [...findInHeader(name, value, this.rules), ...this.secrets.known.findIn(value)]
  }

  /**
   * `echo` says which stand-ins stand for values in `asked`. `taken` holds the serials of one test: the same login
   * gets the same stand-in in each test, so that they can share a mapping, and within a test no two secrets do.
   */
  answer(
    answer: Answer,
    asked: ReadonlyMap<string, string>,
    place: string,
    taken: Set<string>,
  ): Answer & { echo: Map<string, string> } {
    const { serials } = this.secrets
    const [sources, fresh, echo] = [new Map<string, string>(), new KnownValues(), new Map<string, string>()]
    for (const [source, value] of asked) {
      if (!sources.has(value)) sources.set(value, source)
      if (serials.has(value)) taken.add(serials.get(value)!)
      if (this.#isIgnored(source)) fresh.add({ name: source, value })
    }
    const standIn = ({ name, value }: Span): string => {
      const source = sources.get(value)
      if (source !== undefined) {
        const text = plainStandIn(value, serialFor(source))
        echo.set(text, source)
        return text
      }
      const serial = getOrCreate(serials, value, () => freeSerial(stringifyJson([place, name]), taken))
      taken.add(serial)
      return shapedStandIn(value, serial)
    }
    const scrub = (text: string, spans: Span[]): string =>
      replaceSpans(text, [...spans, ...fresh.findIn(text)], standIn)

    const { text, spans, encode } = this.#inBody(answer)
    const scrubbed = scrub(text, spans)
    const headers = answer.headers
      .filter(([name]) => scrubbed === text || !CHECKSUM.test(name))
      .map(([name, value]): [string, string] => [name, scrub(value, this.findInHeader(name.toLowerCase(), value))])
    return { ...answer, headers, bytes: scrubbed === text ? answer.bytes : encode(scrubbed), echo }
  }

  #isIgnored(source: string): boolean {
    return /^(query|form|json)\./.test(source) && this.ignored.some((name) => source.endsWith(`.${name}`))
  }

  #inBody({ status, headers, bytes }: Answer): { text: string; spans: Span[]; encode(text: string): Uint8Array } {
    const type = headerOf(headers, 'content-type')
    const { text, encode } = asText(bytes, headerParameter(type, 'charset'))
    const isBinary = text.includes('\0')
    // Such as `password: is too short` in a refusal.
    const isMessage = ({ name, value }: Span): boolean =>
      (status >= 400 || /signature$/i.test(name)) && A_MESSAGE.test(value) && this.rules.judge(name) !== 'listed'
    const spans = this.findIn(text, isBinary ? 'script' : kindOf(type, text))
    return { text, encode, spans: spans.filter((span) => !isMessage(span) || this.secrets.known.has(span.value)) }
  }
}

function freeSerial(place: string, taken: ReadonlySet<string>): string {
  let serial = serialFor(place)
  // From the count, so that a test's thousandth login does not try all the earlier ones.
  for (let turn = taken.size; taken.has(serial); turn++) serial = serialFor(`${place} ${turn}`)
  return serial
}

/** Bytes as a text from which the same bytes can be had again. */
function asText(bytes: Uint8Array, charset: string | undefined): { text: string; encode(text: string): Uint8Array } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  const isUtf16 =
    (/^utf-?16/i.test(charset ?? '') || /^(fffe|feff)/.test(buffer.toString('hex', 0, 2))) && bytes.length % 2 === 0
  if (isUtf16) {
    const inOrder = (units: Buffer): Buffer => (bytes[0] === 0xfe || bytes[0] === 0 ? units.swap16() : units)
    return {
      text: inOrder(Buffer.from(buffer)).toString('utf16le'),
      encode: (text) => inOrder(Buffer.from(text, 'utf16le')),
    }
  }
  const encoding = isUtf8(buffer) ? 'utf8' : 'latin1'
  return { text: buffer.toString(encoding), encode: (text) => Buffer.from(text, encoding) }
}
