import { DEFAULT_LIMITS } from './limits'
import { keysInOrder, spelledLike, writtenNumber } from './spelling'

/** JSON data. An integer that a double cannot hold is a `bigint`. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonObject
export type JsonObject = { [key: string]: Json }

// Each bracket costs the parser dozens of bytes.
const LONGEST_PARSED_BLINDLY = 65_536
const LONG_DIGITS = /[:,[]\s*-?\d{16}|^\s*-?\d{16}/
// A regex for a whole string would run out of stack on millions of escapes.
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/g

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isJsonObject(value: Json | undefined): value is JsonObject {
  return isRecord(value)
}

/** Such as `expect.any(String)`, which a test may put inside a JSON pattern. */
export function isAsymmetricMatcher(
  value: unknown,
): value is { asymmetricMatch(actual: unknown): boolean; sample?: unknown } {
  return isRecord(value) && typeof value.asymmetricMatch === 'function'
}

/** Reads a key that came from outside, so that `constructor` or `__proto__` finds nothing inherited. */
export function own<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined
}

/** Assigns a key that came from outside, so that `__proto__` is a key like any other. */
export function setOwn<T>(record: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') record[key] = value
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true })
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value, key)]))
}

export function numberOf(text: string): number | bigint {
  return /^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text)
}

export function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (depth === 0) return true
  // Loops, since a list of values for each object doubles the load time of a large document.
  if (Array.isArray(value)) {
    for (const item of value) if (typeof item === 'object' && isDeeperThan(item, depth - 1)) return true
  } else for (const key in value) if (isDeeperThan((value as Record<string, unknown>)[key], depth - 1)) return true
  return false
}

/** Judges JSON by its text, before a parser has built any of it. */
export function nestsDeeperThan(text: string, limit: number): boolean {
  if (!/^\s*[[{]/.test(text)) return false
  for (let at = 0, depth = 0; at < text.length && limit < Infinity; at++) {
    const code = text.charCodeAt(at)
    if (code === 0x22) at = endOfString(text, at)
    else if (code === 0x5d || code === 0x7d) depth--
    else if ((code === 0x5b || code === 0x7b) && ++depth > limit) return true
  }
  return false
}

/** Where the quote at `start` is closed, or the text's length. */
export function endOfString(text: string, start: number): number {
  const quote = text[start]!
  for (let at = text.indexOf(quote, start + 1); at !== -1; at = text.indexOf(quote, at + 1)) {
    let backslashes = 0
    while (text.charCodeAt(at - backslashes - 1) === 0x5c) backslashes++
    if (backslashes % 2 === 0) return at
  }
  return text.length
}

/** Like `JSON.parse`, but long integers keep their digits. Gives `undefined` for what is no JSON or is too deep. */
export function parseJson(text: string, nesting: number = DEFAULT_LIMITS.nesting): Json | undefined {
  const isLong = text.length > LONGEST_PARSED_BLINDLY
  if (isLong && nestsDeeperThan(text, nesting)) return undefined
  let value: Json
  try {
    value = JSON.parse(text) as Json
  } catch {
    return undefined
  }
  if (!isLong && text.length > nesting * 2 && isDeeperThan(value, nesting)) return undefined
  return LONG_DIGITS.test(text) ? parseExactly(text) : value
}

// Node 20 does not show a reviver the source text, so long integers travel as lists of one marked string.
function parseExactly(text: string): Json {
  let mark = `bigint${Math.random()}:`
  while (text.includes(mark)) mark += Math.random().toString(36).slice(2)
  let inString = false
  const marked = text.replace(ESCAPE_QUOTE_OR_NUMBER, (token) => {
    if (token === '"') inString = !inString
    return !inString && typeof numberOf(token) === 'bigint' ? `["${mark}${token}"]` : token
  })
  return JSON.parse(marked, (_key, value: unknown) => {
    const first: unknown = Array.isArray(value) && value[0]
    return typeof first === 'string' && first.startsWith(mark) ? BigInt(first.slice(mark.length)) : value
  }) as Json
}

/** Compact JSON, with a `bigint` written as its digits, and numbers and keys as they were spelled. */
export function stringifyJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value)
  if (Array.isArray(value)) return `[${value.map((_, index) => stringifyMember(value, index)).join(',')}]`
  if (!isRecord(value)) return JSON.stringify(value) ?? 'null'
  if (typeof value.toJSON === 'function') return stringifyJson(value.toJSON())
  const keys = keysInOrder(value).filter((key) => value[key] !== undefined)
  return `{${keys.map((key) => `${JSON.stringify(key)}:${stringifyMember(value, key)}`).join(',')}}`
}

export function stringifyMember(container: object, key: string | number): string {
  const value: unknown = Reflect.get(container, key)
  return (typeof value === 'number' && writtenNumber(container, key)) || stringifyJson(value)
}

/** A string as it is, and anything else as JSON. */
export function jsonText(value: unknown): string {
  return typeof value === 'string' ? value : stringifyJson(value)
}

export function cloneJson<T extends Json>(value: T): T {
  if (Array.isArray(value)) return spelledLike(value.map(cloneJson), value) as T
  if (!isJsonObject(value)) return value
  // State and helpers' results come from code, and may hold a Date.
  const { toJSON } = value as { toJSON?: unknown }
  return (typeof toJSON === 'function' ? toJSON.call(value) : spelledLike(mapValues(value, cloneJson), value)) as T
}
