import { isRecord, mapValues, numberOf } from '../../../basics/json'
import type { Helper } from '../../../languages/handlebars/dialect'
import { Decimal } from '../../../languages/java/decimal'
import { printJavaJson } from '../../../languages/java/json'
import { javaText, type JavaValue } from '../../../languages/java/value'
import type { TemplateScope } from '../../templating/helpers'

export type Helpers = Record<string, Helper<TemplateScope>>

const PRINTED = Symbol('printed')

/** Gives an object or a list the text that it prints as. */
export function printingAs<T extends object>(value: T, text: () => string): T {
  return Object.defineProperty(value, PRINTED, { value: text })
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
  if (Array.isArray(value)) return `[${value.map(printValue).join(', ')}]`
  return `{${Object.entries(value)
    .map(([key, item]) => `${key}=${printValue(item)}`)
    .join(', ')}}`
}

/** The values of a query parameter or a header: a list that prints as its first. */
export function listOrSingle(values: readonly string[]): string[] {
  const fromEnd = Object.fromEntries(values.map((value, index) => [index - values.length, { value }]))
  const list = Object.defineProperties([...values], {
    first: { value: values[0] },
    last: { value: values.at(-1) },
    ...fromEnd,
  })
  return printingAs(list, () => values[0] ?? '')
}

/** Parsed JSON as a template sees it. Lists print as JSON, and objects as Java's maps unless `isJson`. */
export function fromJava(value: JavaValue, isJson: boolean = false): unknown {
  if (typeof value === 'bigint') return numberOf(String(value))
  if (typeof value === 'number' || value instanceof Decimal) return new Fraction(value)
  if (Array.isArray(value)) {
    const items = value.map((item) => fromJava(item))
    return isJson ? printingAs(items, () => printJavaJson(value)) : items
  }
  return value instanceof Map ? Object.fromEntries([...value].map(([key, item]) => [key, fromJava(item)])) : value
}

export function toJava(value: unknown): JavaValue {
  if (typeof value === 'number') return Number.isInteger(value) ? BigInt(value) : value
  if (value instanceof Fraction) return value.value
  if (Array.isArray(value)) return value.map(toJava)
  return isRecord(value) ? new Map(Object.entries(mapValues(value, toJava))) : ((value ?? null) as JavaValue)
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
