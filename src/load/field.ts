import { messageOf, MockFileError, type Location, type Problem } from '../basics/errors'
import { isAsymmetricMatcher, isRecord, numberOf, own, stringifyJson, stringifyMember, type Json } from '../basics/json'
import { nonDataKind, nonJsonKind, remedyForNonData } from '../basics/non-data'
import type { Position } from '../basics/position'
import { noteNumber, noteOrder } from '../basics/spelling'
import { suggest } from '../basics/suggest'
import { AS_TYPED, isTypedScalar, keysOf, MISPLACED_SPACE, type DataPath, type Document } from './document'
import { NotLoadedYet } from './on-demand'

type Complaint = Pick<Problem, 'message' | 'suggestion'>

export function problemAt(
  { name, text }: Pick<Document, 'name' | 'text'>,
  position: Position | undefined,
  complaint: Complaint,
): Problem {
  const excerpt = position && text?.split(/\r\n?|\n/, position.line)[position.line - 1]
  const hasOddSpace = excerpt !== undefined && /\.ya?ml$/i.test(name) && MISPLACED_SPACE.test(excerpt)
  const remedy = hasOddSpace && { suggestion: 'This line has a no-break space (U+00A0): replace it with a plain one.' }
  return { file: name, ...position, excerpt, ...complaint, ...remedy }
}

/** A value in a document that knows where it stands, so that reading it wrongly is an error with a position. */
export class Field {
  constructor(
    readonly document: Document,
    readonly raw: unknown = document.data,
    readonly parent?: Field,
    readonly key: string | number = '',
  ) {}

  get name(): string {
    return String(this.key)
  }

  get isNull(): boolean {
    const { raw } = this
    return raw === null || raw === undefined || (isTypedScalar(raw) && raw.value === null)
  }

  get isList(): boolean {
    return Array.isArray(this.raw)
  }

  get isMap(): boolean {
    return isRecord(this.raw) && !isTypedScalar(this.raw)
  }

  get path(): DataPath {
    return this.parent ? [...this.parent.path, this.key] : []
  }

  /** The child under `key`, even if it is null. */
  child(key: string): Field | undefined {
    const raw = this.isMap ? own(this.raw as Record<string, unknown>, key) : undefined
    return raw === undefined ? undefined : new Field(this.document, raw, this, key)
  }

  /** The child under `key`, unless it is null. */
  get(key: string): Field | undefined {
    const child = this.child(key)
    return child?.isNull ? undefined : child
  }

  require(key: string): Field {
    return this.get(key) ?? this.fail(`"${key}" is missing`)
  }

  keys(): string[] {
    if (this.isNull) return []
    this.#refuse(nonDataKind)
    if (!this.isMap) this.fail(`${this.#subject} must be a map of names to values`)
    const record = this.raw as Record<string, unknown>
    return keysOf(record).filter((key) => record[key] !== undefined)
  }

  entries(): Field[] {
    return this.keys().map((key) => this.child(key)!)
  }

  items(): Field[] {
    if (this.isNull) return []
    if (!Array.isArray(this.raw)) this.fail(`${this.#subject} must be a list`, 'Start each item with "- ".')
    return this.raw.map((item: unknown, index) => new Field(this.document, item ?? null, this, index))
  }

  /** The items of a list, or this one value. */
  oneOrMany(): Field[] {
    return this.isList ? this.items() : [this]
  }

  /** A scalar as it was typed. */
  text(): string {
    const { raw } = this
    if (typeof raw === 'string') return raw
    if (isTypedScalar(raw)) return raw[AS_TYPED]
    if (raw === null) return ''
    this.#refuse(nonDataKind)
    if (typeof raw === 'object')
      this.fail(`${this.#subject} must be text`, 'Put it in quotes if it starts with a bracket or a brace.')
    return String(raw)
  }

  /** A scalar as it was typed, and a map or a list as JSON. */
  textOrJson(): string {
    return this.isMap || this.isList ? stringifyJson(this.json()) : this.text()
  }

  integer(min: number = 0, max: number = Number.MAX_SAFE_INTEGER): number {
    const text = this.text().trim()
    const value = Number(text)
    if (/^[+-]?\d+$/.test(text) && value >= min && value <= max) return value
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`
    return this.fail(`${this.#subject} must be a whole number ${range}, not "${text}"`)
  }

  boolean(): boolean {
    const text = this.text().toLowerCase()
    if (text !== 'true' && text !== 'false') this.fail(`${this.#subject} must be true or false, not "${text}"`)
    return text === 'true'
  }

  choice<Choice extends string>(choices: readonly Choice[]): Choice {
    const text = this.text()
    return (
      choices.find((choice) => choice === text) ?? this.fail(`Unknown ${this.name} "${text}"`, suggest(text, choices))
    )
  }

  json(): Json {
    this.#refuse(nonJsonKind)
    return toJson(this.raw)
  }

  /** As compact JSON, with numbers and keys as they were written. */
  jsonText(): string {
    this.#refuse(nonJsonKind)
    return stringifyMember(toJson([this.raw]) as Json[], 0)
  }

  /** Runs `read`, and makes whatever it throws a problem at this field. */
  blame<T>(read: () => T, suggestion?: string): T {
    try {
      return read()
    } catch (error) {
      if (error instanceof MockFileError || error instanceof NotLoadedYet) throw error
      return this.fail(messageOf(error), suggestion)
    }
  }

  location(): Location {
    return { file: this.document.name, ...this.document.locate(this.path, 'key') }
  }

  problem(message: string, suggestion?: string, part: 'key' | 'value' = 'value'): Problem {
    const { document, path } = this
    const within = document.path === undefined && path.length > 0 ? ` (at ${path.join('.')})` : ''
    return problemAt(document, document.locate(path, part), { message: message + within, suggestion })
  }

  /** Another value that stands at the same place. */
  withValue(raw: unknown): Field {
    return new Field(this.document, raw, this.parent, this.key)
  }

  fail(message: string, suggestion?: string, part?: 'key' | 'value'): never {
    throw new MockFileError([this.problem(message, suggestion, part)])
  }

  #refuse(kindOf: (value: unknown) => string | undefined): void {
    const kind = this.document.path === undefined && kindOf(this.raw)
    if (kind) this.fail(`${this.#subject} cannot hold a value of the type ${kind}`, remedyForNonData(kind))
  }

  get #subject(): string {
    if (!this.parent) return 'The document'
    return typeof this.key === 'number' ? `An item of "${this.parent.name}"` : `"${this.key}"`
  }
}

function toJson(raw: unknown): Json {
  if (isTypedScalar(raw)) return raw.value === undefined ? numberOf(raw[AS_TYPED]) : raw.value
  if (Array.isArray(raw)) return withNumbersOf(raw, raw.map(toJson))
  if (!isRecord(raw) || isAsymmetricMatcher(raw)) return (raw ?? null) as Json
  if (typeof raw.toJSON === 'function') return toJson(raw.toJSON())
  const keys = keysOf(raw).filter((key) => raw[key] !== undefined)
  const record = Object.fromEntries(keys.map((key) => [key, toJson(raw[key])]))
  noteOrder(record, keys)
  return withNumbersOf(raw, record)
}

function withNumbersOf<T extends object>(raw: object, json: T): T {
  for (const [key, item] of Object.entries(raw)) if (isTypedScalar(item)) noteNumber(json, key, item[AS_TYPED])
  return json
}
