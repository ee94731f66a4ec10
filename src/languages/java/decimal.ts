import { naturalOrder } from '../../basics/order'

export type Rounding = 'half-even' | 'half-up' | 'floor' | 'ceiling' | 'down'

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/
// An exponent from a request must not make us write out a billion zeros.
const LARGEST_EXPONENT = 10_000

/** An exact decimal number, as Java's `BigDecimal`: `units` times ten to the power of minus `scale`. */
export class Decimal {
  constructor(
    readonly units: bigint,
    readonly scale: number = 0,
  ) {}

  static parse(text: string): Decimal | undefined {
    const [, sign, whole = '', fraction = '', exponent = '0'] = NUMBER.exec(text) ?? []
    if (whole + fraction === '' || Math.abs(Number(exponent)) > LARGEST_EXPONENT) return undefined
    return new Decimal(BigInt((sign === '-' ? '-' : '') + whole + fraction), fraction.length - Number(exponent))
  }

  /** A double counts as the shortest digits that print it. */
  static from(value: number | bigint | Decimal): Decimal {
    if (value instanceof Decimal) return value
    const decimal = typeof value === 'bigint' ? new Decimal(value) : Decimal.parse(String(value))
    if (!decimal) throw new Error(`${value} is not a finite number`)
    return decimal
  }

  get sign(): number {
    return naturalOrder(this.units, 0n)
  }

  plus(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale)
    return new Decimal(this.round(scale).units + other.round(scale).units, scale)
  }

  minus(other: Decimal): Decimal {
    return this.plus(other.negated())
  }

  times(other: Decimal): Decimal {
    return new Decimal(this.units * other.units, this.scale + other.scale)
  }

  dividedBy(other: Decimal, scale: number, rounding: Rounding): Decimal {
    if (other.units === 0n) throw new Error('Division by zero')
    const shift = scale - this.scale + other.scale
    const dividend = this.units * 10n ** BigInt(Math.max(shift, 0))
    return new Decimal(divide(dividend, other.units * 10n ** BigInt(Math.max(-shift, 0)), rounding), scale)
  }

  negated(): Decimal {
    return new Decimal(-this.units, this.scale)
  }

  abs(): Decimal {
    return this.units < 0n ? this.negated() : this
  }

  /** With exactly `scale` decimal places. */
  round(scale: number, rounding: Rounding = 'half-even'): Decimal {
    return scale === this.scale ? this : this.dividedBy(new Decimal(1n), scale, rounding)
  }

  compare(other: Decimal): number {
    return this.minus(other).sign
  }

  toBigInt(): bigint {
    return this.round(0, 'down').units
  }

  toNumber(): number {
    return Number(`${this.units}e${-this.scale}`)
  }

  /** Without an exponent. */
  toString(): string {
    const { units, scale } = this.round(Math.max(this.scale, 0))
    const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0')
    return (units < 0n ? '-' : '') + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`)
  }
}

function divide(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const quotient = dividend / divisor
  const remainder = dividend % divisor
  if (remainder === 0n) return quotient
  const direction = dividend < 0n === divisor < 0n ? 1n : -1n
  const pastHalf = 2n * (remainder < 0n ? -remainder : remainder) - (divisor < 0n ? -divisor : divisor)
  const awayFromZero = {
    down: false,
    floor: direction < 0n,
    ceiling: direction > 0n,
    'half-up': pastHalf >= 0n,
    'half-even': pastHalf > 0n || (pastHalf === 0n && quotient % 2n !== 0n),
  }
  return awayFromZero[rounding] ? quotient + direction : quotient
}
