import { Decimal } from '../../java/decimal'
import type { JavaNumber } from '../../java/value'
import { asDecimal, asNumber, DateValue, type DateKind } from '../values'
import { forType, type BuiltIn } from './built-in'

const HALF = new Decimal(5n, 1)

const toDate =
  (kind: DateKind): BuiltIn<Decimal> =>
  (number) =>
    new DateValue(Number(number.toBigInt()), kind)
const narrow =
  (bits: number): BuiltIn<Decimal> =>
  (number) =>
    BigInt.asIntN(bits, number.toBigInt())

/** 1 is a, 26 is z, 27 is aa. */
function letters(number: Decimal): string {
  let rest = number.toBigInt()
  if (rest < 1n || number.compare(new Decimal(rest)) !== 0) throw new Error('Expected a whole number of 1 or more')
  let text = ''
  for (; rest > 0n; rest = (rest - 1n) / 26n) text = String.fromCharCode(97 + Number((rest - 1n) % 26n)) + text
  return text
}

export const NUMBER_BUILT_INS: Record<string, BuiltIn> = {
  ...forType(asDecimal, {
    abs: (number) => number.abs(),
    round: (number) => number.plus(HALF).round(0, 'floor'),
    floor: (number) => number.round(0, 'floor'),
    ceiling: (number) => number.round(0, 'ceiling'),
    int: narrow(32),
    short: narrow(16),
    byte: narrow(8),
    double: (number) => number.toNumber(),
    float: (number) => Math.fround(number.toNumber()),
    lower_abc: letters,
    upper_abc: (number) => letters(number).toUpperCase(),
    number_to_date: toDate('date'),
    number_to_time: toDate('time'),
    number_to_datetime: toDate('datetime'),
  }),
  ...forType<JavaNumber>(asNumber, {
    is_nan: (number) => Number.isNaN(number),
    is_infinite: (number) => number === Infinity || number === -Infinity,
  }),
  long: (value) => (value instanceof DateValue ? BigInt(value.time) : BigInt.asIntN(64, asDecimal(value).toBigInt())),
}
