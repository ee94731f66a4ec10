import { own } from '../../../basics/json'
import { Decimal, type Rounding } from '../../../languages/java/decimal'
import { formatNumber, localPattern } from '../../../languages/java/number-format'
import { complaint, Fraction, printValue, toDecimal, toInteger, type Helpers } from './values'

const OPERATIONS: Record<string, (left: Decimal, right: Decimal) => Decimal> = {
  '+': (left, right) => left.plus(right),
  '-': (left, right) => left.minus(right),
  '*': (left, right) => left.times(right),
  x: (left, right) => left.times(right),
  '/': (left, right) => left.dividedBy(right, left.scale, 'half-up'),
  '%': (left, right) => remainder(left, right),
}
const ALMOST_ONE = Decimal.parse(`0.${'9'.repeat(40)}`)!

const remainder = (left: Decimal, right: Decimal): Decimal => left.minus(left.dividedBy(right, 0, 'down').times(right))

/** Text that is no number counts as zero, such as what `jsonPath` gives for a missing field. */
function operand(value: unknown): Decimal {
  return value === undefined ? toDecimal(value) : (Decimal.parse(printValue(value).trim()) ?? Decimal.from(0n))
}

function patternOf(style: string, locale: string, hash: Record<string, unknown>): string {
  let pattern =
    style === 'currency' || style === 'percent'
      ? localPattern(style, locale)
      : (own({ integer: '#,##0', default: '#,##0.###' }, style) ?? style)
  if (hash.groupingUsed === false) pattern = pattern.replace('#,##', '')
  if (hash.minimumIntegerDigits !== undefined)
    pattern = pattern.replace(/[#,]*0+/, '0'.repeat(toInteger(hash.minimumIntegerDigits)))
  return pattern.replace(/(0+)(?:\.(0*)(#*))?/, (_, whole: string, zeros: string = '', optional: string = '') => {
    const most = toInteger(hash.maximumFractionDigits ?? zeros.length + optional.length)
    const fraction = '0'.repeat(toInteger(hash.minimumFractionDigits ?? Math.min(zeros.length, most))).padEnd(most, '#')
    return fraction ? `${whole}.${fraction}` : whole
  })
}

export const NUMBER_HELPERS: Helpers = {
  math: ({ args }) => {
    if (args.length !== 3)
      return complaint("All maths functions require two operands and an operator as parameters e.g. 3 '+' 2")
    const [left, operator, right] = args
    const operation = own(OPERATIONS, printValue(operator))
    if (!operation) return complaint(`${printValue(operator)} is not a valid mathematical operator`)
    const result = operation(operand(left), operand(right))
    if (result.scale > 0) return new Fraction(result.toNumber())
    return Number.isSafeInteger(result.toNumber()) ? result.toNumber() : result.toBigInt()
  },
  numberFormat: ({ args: [value, style = 'default', localeName = 'en_US'], hash }) => {
    const locale = printValue(localeName).replaceAll('_', '-')
    const mode = printValue(hash.roundingMode).toLowerCase()
    let number = toDecimal(value)
    if (hash.maximumIntegerDigits !== undefined)
      number = remainder(number, toDecimal(10 ** toInteger(hash.maximumIntegerDigits)))
    // Just short of a tie, rounding half up goes down.
    if (mode === 'half_down') number = number.times(ALMOST_ONE)
    // `formatNumber` rounds the magnitude.
    const roundings: Record<string, Rounding> = {
      up: 'ceiling',
      down: 'down',
      floor: number.sign < 0 ? 'ceiling' : 'down',
      ceiling: number.sign < 0 ? 'down' : 'ceiling',
      half_up: 'half-up',
      half_down: 'half-up',
    }
    return formatNumber(number, patternOf(printValue(style), locale, hash), { locale, rounding: own(roundings, mode) })
  },
}
