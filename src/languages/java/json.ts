import { numberOf, type Json } from '../../basics/json'
import { DEFAULT_LIMITS } from '../../basics/limits'
import { Decimal } from './decimal'
import { javaText, type JavaMap, type JavaValue } from './value'

const TOKEN = /\s*([{}[\],:]|"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|[^\s{}[\],:"'][^{}[\],:]*)/y
const NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/
const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }
const KEYWORDS = new Map<string, JavaValue>([
  ['true', true],
  ['false', false],
  ['null', null],
])

export interface JsonDialect {
  /** Refuse single quotes, bare words and stray commas, which Jayway's parser takes. */
  strict?: boolean
  nesting?: number
}

/** Parses JSON as Jayway's parser does: keys keep their order, and `1` differs from `1.0`. */
export function parseJavaJson(text: string, { strict, nesting = DEFAULT_LIMITS.nesting }: JsonDialect = {}): JavaValue {
  let position = 0
  const fail = (): never => {
    throw new Error(`Invalid JSON near character ${position + 1}`)
  }
  const next = (): string => {
    TOKEN.lastIndex = position
    const token = TOKEN.exec(text)?.[1] ?? fail()
    position = TOKEN.lastIndex
    return token
  }
  const readItems = (closing: string, readItem: (token: string) => void): void => {
    for (let token = next(); token !== closing;) {
      readItem(token)
      token = next()
      if (token === ',') token = next()
      else if (token !== closing) fail()
    }
  }
  const read = (token: string, depth: number): JavaValue => {
    if (token !== '[' && token !== '{') return /^[}\],:]$/.test(token) ? fail() : readScalar(token)
    if (depth >= nesting) throw new Error(`The JSON nests deeper than ${nesting} (the option limits.nesting raises it)`)
    if (token === '[') {
      const list: JavaValue[] = []
      readItems(']', (item) => list.push(read(item, depth + 1)))
      return list
    }
    const map: JavaMap = new Map()
    readItems('}', (key) =>
      next() === ':' ? map.set(/^["']/.test(key) ? unquote(key) : key.trim(), read(next(), depth + 1)) : fail(),
    )
    return map
  }
  if (strict) JSON.parse(text)
  return read(next(), 0)
}

function readScalar(token: string): JavaValue {
  if (token[0] === '"' || token[0] === "'") return unquote(token)
  const word = token.trimEnd()
  const number = NUMBER.exec(word)
  if (!number) return KEYWORDS.has(word) ? KEYWORDS.get(word)! : word
  if (!number[1] && !number[2]) return BigInt(word)
  return (word.length > 18 ? Decimal.parse(word) : undefined) ?? Number(word)
}

export function unquote(quoted: string): string {
  if (!quoted.includes('\\')) return quoted.slice(1, -1)
  return quoted
    .slice(1, -1)
    .replace(/\\(?:u([\da-fA-F]{4})|([^]))/g, (_, code: string | undefined, char: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[char] ?? char),
    )
}

export function printJavaJson(value: JavaValue): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (Array.isArray(value)) return `[${value.map(printJavaJson).join(',')}]`
  if (!(value instanceof Map)) return javaText(value)
  return `{${[...value].map(([key, item]) => `${JSON.stringify(key)}:${printJavaJson(item)}`).join(',')}}`
}

/** A string as it is, and anything else as JSON. */
export function javaJsonText(value: JavaValue): string {
  return typeof value === 'string' ? value : printJavaJson(value)
}

export function toPlainJson(value: JavaValue): Json {
  if (typeof value === 'bigint') return numberOf(String(value))
  if (value instanceof Decimal) return value.toNumber()
  if (Array.isArray(value)) return value.map(toPlainJson)
  return value instanceof Map ? Object.fromEntries([...value].map(([key, item]) => [key, toPlainJson(item)])) : value
}
