import { naturalOrder } from '../../basics/order'
import { JavaRegex } from '../java-regex'
import { Decimal } from '../java/decimal'
import { compareNumbers, isJavaNumber, javaEquals, javaText, toDouble, type JavaValue } from '../java/value'

/** `undefined` is a path that found nothing. */
export type Side = JavaValue | JavaRegex | undefined
type Operator = (left: Side, right: Side) => boolean

function equal(left: Side, right: Side): boolean {
  if (left === undefined || right === undefined) return false
  if (typeof left === 'string' && isJavaNumber(right)) return left === javaText(right)
  if (isJavaNumber(left) && typeof right === 'string') return javaEquals(left, Decimal.parse(right))
  return javaEquals(left, right)
}

function identical(left: Side, right: Side): boolean {
  return isJavaNumber(left) === isJavaNumber(right) && equal(left, right)
}

function ordered(holds: (order: number) => boolean): Operator {
  return (left, right) => {
    if (isJavaNumber(left) && isJavaNumber(right)) return holds(compareNumbers(left, right))
    return typeof left === 'string' && typeof right === 'string' && holds(naturalOrder(left, right))
  }
}

function isIn(item: Side, list: Side): boolean {
  return Array.isArray(list) && list.some((member) => equal(item, member))
}

function onLists(holds: (left: JavaValue[], right: JavaValue[]) => boolean): Operator {
  return (left, right) => Array.isArray(left) && Array.isArray(right) && holds(left, right)
}

function matches(value: Side, regex: JavaRegex): boolean {
  if (Array.isArray(value)) return value.some((item) => matches(item, regex))
  const isScalar = typeof value === 'string' || typeof value === 'boolean' || isJavaNumber(value)
  return regex.matches(isScalar ? javaText(value) : '')
}

function sizeOf(value: Side): number | undefined {
  return typeof value === 'string' || Array.isArray(value)
    ? value.length
    : value instanceof Map
      ? value.size
      : undefined
}

export const OPERATORS: Record<string, Operator> = {
  '==': equal,
  '!=': (left, right) => !equal(left, right),
  '===': identical,
  '!==': (left, right) => !identical(left, right),
  '<': ordered((order) => order < 0),
  '<=': ordered((order) => order <= 0),
  '>': ordered((order) => order > 0),
  '>=': ordered((order) => order >= 0),
  '=~': (left, right) =>
    right instanceof JavaRegex ? matches(left, right) : left instanceof JavaRegex && matches(right, left),
  in: isIn,
  nin: (left, right) => Array.isArray(right) && !isIn(left, right),
  subsetof: onLists((left, right) => left.every((item) => isIn(item, right))),
  anyof: onLists((left, right) => left.some((item) => isIn(item, right))),
  noneof: onLists((left, right) => !left.some((item) => isIn(item, right))),
  // Jayway parses this operator, but it never holds in a path that is given as text.
  all: () => false,
  contains: (left, right) =>
    typeof left === 'string' && typeof right === 'string' ? left.includes(right) : isIn(right, left),
  size: (left, right) => isJavaNumber(right) && !(left instanceof Map) && sizeOf(left) === Math.trunc(toDouble(right)),
  empty: (left, right) => sizeOf(left) !== undefined && (sizeOf(left) === 0) === right,
}
