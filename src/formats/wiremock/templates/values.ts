import { numberOf } from '../../../basics/json'
import type { Helper } from '../../../languages/handlebars/dialect'
import { Decimal } from '../../../languages/java/decimal'
import { javaText, type JavaValue } from '../../../languages/java/value'
import type { TemplateScope } from '../../templating/helpers'
import { jaywayText } from '../json-text'

export type Helpers = Record<string, Helper<TemplateScope>>

const PRINTED = Symbol('printed')
const AS_JSON = Symbol('as JSON')

/** Gives an object or a list the text that it prints as, and what `toJson` makes of it if that is not its members. */
export function printingAs<T extends object>(value: T, text: () => string, json?: () => JavaValue): T {
  if (json) Object.defineProperty(value, AS_JSON, { value: json })
  return Object.defineProperty(value, PRINTED, { value: text, configurable: true })
}

/** An object whose keys stay in the given order, even those that are numbers. */
export function orderedMap<T>(entries: readonly (readonly [string, T])[]): Record<string, T> {
  const keys = entries.map(([key]) => key)
  const map = Object.fromEntries(entries)
  if (!keys.some((key) => /^\d+$/.test(key))) return map
  return new Proxy(map, { ownKeys: (target) => [...new Set([...keys, ...Reflect.ownKeys(target)])] })
}

/** A list or a map, as against a value such as a date, which only happens to be an object here. */
export function isCollection(value: unknown): value is object {
  return Array.isArray(value) || (value instanceof Object && !(value instanceof Fraction) && !(AS_JSON in value))
}

/** A number that prints as Java's double or decimal does, where a JavaScript one would lose its `.0`. */
export class Fraction {
  constructor(readonly value: number | Decimal) {}
}

export function printValue(value: unknown): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'object') return String(value)
  if (PRINTED in value) return (value[PRINTED] as () => string)()
  if (value instanceof Fraction) return javaText(value.value)
  if (Array.isArray(value)) return `[${value.map(printMember).join(', ')}]`
  return `{${Object.entries(value)
    .map(([key, item]) => `${key}=${printMember(item)}`)
    .join(', ')}}`
}

const printMember = (value: unknown): string => printValue(value ?? 'null')

/** The values of a query parameter or a header: a list that prints as its first. */
export function listOrSingle<T>(values: readonly T[]): T[] {
  // In WireMock `[-1]` is the one before the last.
  const fromEnd = Object.fromEntries(values.slice(0, -1).map((value, index) => [index + 1 - values.length, { value }]))
  const list = Object.defineProperties(javaList(values), {
    first: { value: values[0] },
    last: { value: values.at(-1) },
    ...fromEnd,
  })
  return printingAs(
    list,
    () => printValue(values[0]),
    () => toJava(values.length === 1 ? values[0] : values),
  )
}

function javaList<T>(items: readonly T[]): T[] {
  return Object.defineProperties([...items], { size: { value: items.length }, empty: { value: items.length === 0 } })
}

/** Parsed JSON as a template sees it. The lists of JSONPath's parser, `isJayway`, print as JSON. */
export function fromJava(value: JavaValue, isJayway: boolean = false): unknown {
  if (typeof value === 'bigint') return numberOf(String(value))
  if (typeof value === 'number' || value instanceof Decimal) return new Fraction(value)
  if (Array.isArray(value)) {
    const items = javaList(value.map((item) => fromJava(item, isJayway)))
    return isJayway ? printingAs(items, () => jaywayText(value)) : items
  }
  return value instanceof Map ? orderedMap([...value].map(([key, item]) => [key, fromJava(item, isJayway)])) : value
}

export function toJava(value: unknown): JavaValue {
  if (typeof value === 'number') return Number.isInteger(value) ? BigInt(value) : value
  if (typeof value !== 'object' || value === null) return (value ?? null) as JavaValue
  if (value instanceof Fraction) return value.value
  if (AS_JSON in value) return (value[AS_JSON] as () => JavaValue)()
  if (Array.isArray(value)) return value.map(toJava)
  return new Map(Object.entries(value).map(([key, item]) => [key, toJava(item)]))
}

export function isTruthy(value: unknown): boolean {
  return Array.isArray(value)
    ? value.length > 0
    : value instanceof Fraction
      ? Number(printValue(value)) !== 0
      : Boolean(value)
}

export function toDecimal(value: unknown): Decimal {
  const number = Decimal.parse(printValue(value).trim())
  if (!number) throw new Error(`Expected a number in the template, got "${printValue(value)}"`)
  return number
}

export const toInteger = (value: unknown): number => Number(toDecimal(value).toBigInt())

/** WireMock's helpers write their complaints into the response. */
export const complaint = (message: string): string => `[ERROR: ${message}]`
