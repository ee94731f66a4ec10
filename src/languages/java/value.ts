import { Decimal } from './decimal'

/** Data as the Java libraries hold it: a `bigint` is a long, a `number` is a double, and a map keeps its order. */
export type JavaValue = null | boolean | string | JavaNumber | JavaValue[] | JavaMap
export type JavaNumber = bigint | number | Decimal
export type JavaMap = Map<string, JavaValue>

export function isJavaNumber(value: unknown): value is JavaNumber {
  return typeof value === 'bigint' || typeof value === 'number' || value instanceof Decimal
}

export function toDouble(value: JavaNumber): number {
  return value instanceof Decimal ? value.toNumber() : Number(value)
}

export function compareNumbers(left: JavaNumber, right: JavaNumber): number {
  if ([left, right].some((value) => typeof value === 'number' && !Number.isFinite(value)))
    return toDouble(left) === toDouble(right) ? 0 : Math.sign(toDouble(left) - toDouble(right))
  return Decimal.from(left).compare(Decimal.from(right))
}

/** As `Double.toString`: `2.0`, `1.0E7`. */
function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value)
  if (Object.is(value, -0)) return '-0.0'
  const size = Math.abs(value)
  const [digits, exponent] =
    value === 0 || (size >= 1e-3 && size < 1e7) ? [String(value)] : value.toExponential().split('e')
  return (digits!.includes('.') ? digits : `${digits}.0`) + (exponent ? `E${Number(exponent)}` : '')
}

/** As `toString`: `[1, 2]`, `{a=1}`. */
export function javaText(value: unknown): string {
  if (typeof value === 'number') return doubleText(value)
  if (Array.isArray(value)) return `[${value.map(javaText).join(', ')}]`
  if (value instanceof Map)
    return `{${[...value].map(([key, item]) => `${javaText(key)}=${javaText(item)}`).join(', ')}}`
  return String(value ?? null)
}

/** As `equals`, except that numbers of different types are equal when their values are. */
export function javaEquals(left: unknown, right: unknown): boolean {
  if (isJavaNumber(left) && isJavaNumber(right)) return compareNumbers(left, right) === 0
  if (Array.isArray(left) && Array.isArray(right))
    return left.length === right.length && left.every((item, index) => javaEquals(item, right[index]))
  if (left instanceof Map && right instanceof Map)
    return (
      left.size === right.size && [...left].every(([key, item]) => right.has(key) && javaEquals(item, right.get(key)))
    )
  return left === right
}

/** As `String.trim`, which takes control characters and leaves Unicode spaces. */
export function javaTrim(text: string): string {
  let start = 0
  let end = text.length
  while (start < end && text[start]! <= ' ') start++
  while (end > start && text[end - 1]! <= ' ') end--
  return text.slice(start, end)
}

/** As `URLEncoder.encode` in UTF-8. */
export function formEncode(text: string): string {
  return new URLSearchParams({ '': text }).toString().slice(1)
}

export function formDecode(text: string): string {
  return new URLSearchParams(`=${text.replaceAll('&', '%26')}`).get('')!
}
