import { compareNumbers, isJavaNumber, toDouble, type JavaValue } from '../java/value'
import { textOf } from './members'

const LARGEST_PRODUCT = 10n ** 10_000n

/** Only `false` and a missing value are false: an empty text and zero are true. */
export function isTrue(value: JavaValue): boolean {
  return value !== null && value !== false
}

/** `texts` are the operands as written, which stand in for a missing one when text is joined. */
export function operate(operator: string, left: JavaValue, right: JavaValue, texts: [string, string]): JavaValue {
  if (operator === '==' || operator === '!=') return areEqual(left, right) === (operator === '==')
  if (operator === '+' && (typeof left === 'string' || typeof right === 'string'))
    return textOf(left ?? texts[0]) + textOf(right ?? texts[1])
  const isComparison = /^[<>]/.test(operator)
  if (!isJavaNumber(left) || !isJavaNumber(right)) return isComparison ? false : null
  if (isComparison) {
    const order = compareNumbers(left, right)
    return order === 0 ? operator.endsWith('=') : order < 0 === operator.startsWith('<')
  }
  if ('/%'.includes(operator) && toDouble(right) === 0) return null
  if (typeof left !== 'bigint' || typeof right !== 'bigint') return calculate(operator, toDouble(left), toDouble(right))
  const result = calculate(operator, left, right)
  if (result > LARGEST_PRODUCT) throw new Error('The number is too large')
  return result
}

function areEqual(left: JavaValue, right: JavaValue): boolean {
  if (isJavaNumber(left) && isJavaNumber(right)) return compareNumbers(left, right) === 0
  return left === null || right === null ? left === right : textOf(left) === textOf(right)
}

function calculate<T extends number | bigint>(operator: string, left: T, right: T): T {
  // The operators are the same for both types, which TypeScript cannot express.
  const [a, b] = [left as number, right as number]
  return (
    operator === '+' ? a + b : operator === '-' ? a - b : operator === '*' ? a * b : operator === '/' ? a / b : a % b
  ) as T
}
