import { toBytes } from '../../basics/text'
import { JavaRegex } from '../java-regex'
import { javaText, javaTrim } from './value'

type StringMethod = (text: string, ...args: unknown[]) => string | boolean | bigint | string[] | Uint8Array

function checkedIndex(index: unknown, last: number): number {
  const value = Number(index)
  if (!Number.isInteger(value) || value < 0 || value > last) throw new Error(`String index out of range: ${value}`)
  return value
}

function compare(left: string, right: string): bigint {
  for (let index = 0; index < Math.min(left.length, right.length); index++)
    if (left[index] !== right[index]) return BigInt(left.charCodeAt(index) - right.charCodeAt(index))
  return BigInt(left.length - right.length)
}

const needle = (value: unknown): string =>
  typeof value === 'bigint' ? String.fromCodePoint(Number(value)) : javaText(value)
const regex = (pattern: unknown): JavaRegex => new JavaRegex(javaText(pattern))

/** The methods of `java.lang.String` that templates call. */
export const STRING_METHODS: Record<string, StringMethod> = {
  charAt: (text, index) => text[checkedIndex(index, text.length - 1)]!,
  codePointAt: (text, index) => BigInt(text.codePointAt(checkedIndex(index, text.length - 1))!),
  compareTo: (text, other) => compare(text, javaText(other)),
  compareToIgnoreCase: (text, other) => compare(text.toLowerCase(), javaText(other).toLowerCase()),
  concat: (text, other) => text + javaText(other),
  contains: (text, part) => text.includes(javaText(part)),
  endsWith: (text, end) => text.endsWith(javaText(end)),
  equals: (text, other) => text === other,
  equalsIgnoreCase: (text, other) => typeof other === 'string' && text.toLowerCase() === other.toLowerCase(),
  getBytes: (text) => toBytes(text),
  hashCode: (text) => BigInt(text.split('').reduce((hash, char) => (Math.imul(hash, 31) + char.charCodeAt(0)) | 0, 0)),
  indexOf: (text, part, from = 0) => BigInt(text.indexOf(needle(part), Number(from))),
  isBlank: (text) => text.trim() === '',
  isEmpty: (text) => text === '',
  lastIndexOf: (text, part, from = Infinity) =>
    Number(from) < 0 ? -1n : BigInt(text.lastIndexOf(needle(part), Number(from))),
  length: (text) => BigInt(text.length),
  matches: (text, pattern) => regex(pattern).matches(text),
  repeat: (text, count) => text.repeat(Number(count)),
  replace: (text, part, replacement) => text.replaceAll(javaText(part), () => javaText(replacement)),
  replaceAll: (text, pattern, replacement) => regex(pattern).replace(text, javaText(replacement)),
  replaceFirst: (text, pattern, replacement) => regex(pattern).replace(text, javaText(replacement), 1),
  split: (text, pattern, limit = 0) => regex(pattern).split(text, Number(limit)),
  startsWith: (text, start, from = 0) => text.startsWith(javaText(start), Number(from)),
  strip: (text) => text.trim(),
  stripLeading: (text) => text.trimStart(),
  stripTrailing: (text) => text.trimEnd(),
  substring: (text, start, end = text.length) =>
    text.slice(checkedIndex(start, checkedIndex(end, text.length)), Number(end)),
  toCharArray: (text) => text.split(''),
  toLowerCase: (text) => text.toLowerCase(),
  toString: (text: string) => text,
  toUpperCase: (text) => text.toUpperCase(),
  trim: javaTrim,
}
