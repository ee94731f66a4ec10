import { Decimal } from '../java/decimal'
import { compareNumbers, isJavaNumber } from '../java/value'
import type { Environment } from './environment'
import { toMarkup, toText } from './formatting'
import {
  asDecimal,
  asInteger,
  booleanFace,
  DateValue,
  describe,
  hashFace,
  itemOf,
  Markup,
  mismatch,
  Range,
  sequenceFace,
  sizeOf,
  stringFace,
  type Value,
} from './values'

const DIVISION_PLACES = 12
// Squaring in a loop doubles the digits each round.
const LARGEST_PRODUCT = 10n ** 10_000n

export function arithmetic(operator: string, left: Value, right: Value, environment: Environment): Value {
  if (operator === '+' && !(isJavaNumber(left) && isJavaNumber(right))) return concatenate(left, right, environment)
  const [a, b] = [asDecimal(left), asDecimal(right)]
  if (operator === '+') return a.plus(b)
  if (operator === '-') return a.minus(b)
  if (operator === '/') return a.dividedBy(b, Math.max(DIVISION_PLACES, a.scale, b.scale), 'half-up')
  if (operator === '%') return a.toBigInt() % b.toBigInt()
  const product = a.times(b)
  if (product.abs().units > LARGEST_PRODUCT) throw new Error('The number is too large')
  return product.scale > DIVISION_PLACES ? product.round(DIVISION_PLACES, 'half-up') : product
}

export function concatenate(left: Value, right: Value, environment: Environment): Value {
  const { settings, budget } = environment
  if (sequenceFace(left) && sequenceFace(right)) {
    const items = [...environment.items(left), ...environment.items(right)]
    budget.allowLoops(items.length)
    return items
  }
  const [leftHash, rightHash] = [hashFace(left), hashFace(right)]
  if (leftHash && rightHash) return new Map([...leftHash, ...rightHash])
  const format = [left, right].find((value) => value instanceof Markup)?.format
  const textOf = (value: Value): string =>
    format ? toMarkup(value, format, true, settings).text : toText(value, settings)
  const text = textOf(left) + textOf(right)
  budget.allow(text.length)
  return format ? new Markup(text, format) : text
}

/** `undefined` if the two cannot be compared. Strings and booleans only ever give 0 or 1. */
export function order(left: Value, right: Value): number | undefined {
  if (isJavaNumber(left) && isJavaNumber(right)) return compareNumbers(left, right)
  if (left instanceof DateValue && right instanceof DateValue)
    return left.kind === right.kind ? left.time - right.time : undefined
  const face = [stringFace, booleanFace].find((faceOf) => faceOf(left) !== undefined && faceOf(right) !== undefined)
  return face && Number(face(left) !== face(right))
}

export function compare(operator: string, left: Value, right: Value): boolean {
  const difference = order(left, right)
  const isOrdered = isJavaNumber(left) || left instanceof DateValue
  if (difference === undefined || (!isOrdered && operator !== '==' && operator !== '!='))
    throw new Error(`Cannot compare ${describe(left)} and ${describe(right)} with ${operator}`)
  return (
    { '==': difference === 0, '!=': difference !== 0, '<': difference < 0, '<=': difference <= 0, '>': difference > 0 }[
      operator
    ] ?? difference >= 0
  )
}

export function makeRange(operator: string, from: Value, to: Value | undefined): Range {
  const first = asInteger(from)
  if (to === undefined) return new Range(first, 1, Infinity, true)
  const span = operator === '..*' ? asInteger(to) : asInteger(to) - first
  return new Range(first, span < 0 ? -1 : 1, Math.abs(span) + Number(operator === '..'), operator === '..*')
}

export function index(target: Value, key: Value, environment: Environment): Value {
  const name = stringFace(key)
  if (name !== undefined) return (hashFace(target) ?? mismatch('a hash', target)).get(name) ?? null
  const subject = sequenceFace(target) ?? toText(target, environment.settings)
  if (key instanceof Range) return slice(subject, key, environment)
  if (!(typeof key === 'bigint' || typeof key === 'number' || key instanceof Decimal))
    mismatch('a string, a number or a range as the key', key)
  const position = asInteger(key)
  if (typeof subject !== 'string') return itemOf(subject, position)
  return subject[position] ?? outOfBounds(position, subject.length)
}

function slice(
  subject: string | Value[] | Range,
  { first, step, size, isAdaptive }: Range,
  environment: Environment,
): Value {
  const length = typeof subject === 'string' ? subject.length : sizeOf(subject)
  if (size === 0) return typeof subject === 'string' ? '' : []
  if (first < 0 || first > length - Number(!isAdaptive || step < 0)) outOfBounds(first, length)
  const available = step > 0 ? length - first : first + 1
  if (size > available && !isAdaptive) outOfBounds(first + (size - 1) * step, length)
  const count = Math.min(size, available)
  if (typeof subject !== 'string')
    return environment.items(new Range(first, step, count, false)).map((position) => itemOf(subject, Number(position)))
  if (step > 0 || count === 1) return subject.slice(first, first + count)
  // FreeMarker keeps an old fault, by which s[1..0] is empty.
  if (count === 2 && !isAdaptive) return ''
  throw new Error('A string cannot be sliced backwards')
}

function outOfBounds(position: number, length: number): never {
  throw new Error(`The index ${position} is out of bounds for a length of ${length}`)
}
