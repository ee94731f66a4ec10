import { Decimal } from '../java/decimal'
import { isJavaNumber, type JavaNumber } from '../java/value'
import type { Definition, Template } from './syntax'

/** `null` is a missing value. */
export type Value =
  null | string | boolean | JavaNumber | Value[] | Hash | Range | DateValue | Markup | Callable | Blend
export type Hash = Map<string, Value>

/** A sequence of whole numbers that is not built until it is needed. */
export class Range {
  constructor(
    readonly first: number,
    readonly step: 1 | -1,
    /** `Infinity` for `1..`. */
    readonly size: number,
    /** Whether a slice by it may stop short at the end of what it slices. */
    readonly isAdaptive: boolean,
  ) {}
}

export type DateKind = 'date' | 'time' | 'datetime'

export class DateValue {
  constructor(
    readonly time: number,
    readonly kind: DateKind,
  ) {}
}

/** Text that is already escaped for an output format. */
export class Markup {
  constructor(
    readonly text: string,
    readonly format: string,
    /** The text that `?esc` made it from, by which it can move to another format. */
    readonly plain?: string,
  ) {}
}

/** A macro or a function of a template, or a directive or lambda made in code. */
export class Callable {
  constructor(
    readonly kind: 'macro' | 'function' | 'transform' | 'method',
    readonly target:
      | { definition: Definition; template: Template }
      | { call(args: Value[]): Value }
      | { transform(body: () => string, named: Hash): string },
  ) {}
}

/** A value of several types at once, such as the result of `?matches` or of `missing!`. */
export class Blend {
  constructor(
    readonly faces: { string?: string; boolean?: boolean; sequence?: Value[]; hash?: Hash; groups?(): Value[] },
  ) {}
}

export const NOTHING = new Blend({ string: '', sequence: [], hash: new Map() })

export function describe(value: Value): string {
  if (isJavaNumber(value)) return 'a number'
  if (Array.isArray(value) || value instanceof Range) return 'a sequence'
  if (value instanceof Map) return 'a hash'
  if (value instanceof DateValue || value instanceof Callable) return `a ${value.kind}`
  if (value instanceof Markup) return 'markup'
  return value === null ? 'nothing' : value instanceof Blend ? 'a value of several types' : `a ${typeof value}`
}

export function mismatch(expected: string, value: Value | undefined): never {
  throw new Error(`Expected ${expected}, got ${describe(value ?? null)}`)
}

export function stringFace(value: Value | undefined): string | undefined {
  return typeof value === 'string' ? value : value instanceof Blend ? value.faces.string : undefined
}

export function booleanFace(value: Value | undefined): boolean | undefined {
  return typeof value === 'boolean' ? value : value instanceof Blend ? value.faces.boolean : undefined
}

export function sequenceFace(value: Value | undefined): Value[] | Range | undefined {
  return Array.isArray(value) || value instanceof Range
    ? value
    : value instanceof Blend
      ? value.faces.sequence
      : undefined
}

export function hashFace(value: Value | undefined): Hash | undefined {
  return value instanceof Map ? value : value instanceof Blend ? value.faces.hash : undefined
}

export const asString = (value: Value | undefined): string => stringFace(value) ?? mismatch('a string', value)
export const asBoolean = (value: Value | undefined): boolean => booleanFace(value) ?? mismatch('a boolean', value)
export const asHash = (value: Value | undefined): Hash => hashFace(value) ?? mismatch('a hash', value)
export const asNumber = (value: Value | undefined): JavaNumber =>
  isJavaNumber(value) ? value : mismatch('a number', value)
export const asDecimal = (value: Value | undefined): Decimal => Decimal.from(asNumber(value))
export const asInteger = (value: Value | undefined): number => Number(asDecimal(value).toBigInt())
export const asDate = (value: Value | undefined): DateValue =>
  value instanceof DateValue ? value : mismatch('a date', value)

export function sizeOf(sequence: Value[] | Range): number {
  return sequence instanceof Range ? sequence.size : sequence.length
}

export function itemOf(sequence: Value[] | Range, index: number): Value {
  if (!(sequence instanceof Range)) return sequence[index] ?? null
  return index >= 0 && index < sequence.size ? BigInt(sequence.first + index * sequence.step) : null
}

export function isEmpty(value: Value): boolean {
  if (value instanceof Markup) return value.text === ''
  const sequence = sequenceFace(value)
  return value === null || (sequence ? sizeOf(sequence) === 0 : stringFace(value) === '' || hashFace(value)?.size === 0)
}
