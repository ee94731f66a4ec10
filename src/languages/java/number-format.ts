import { getOrCreate } from '../../basics/once'
import { Decimal, type Rounding } from './decimal'
import type { JavaNumber } from './value'

export interface NumberSettings {
  /** A language tag such as `de-DE`. */
  locale?: string
  rounding?: Rounding
}

interface NumberPattern {
  positive: [prefix: string, suffix: string]
  negative?: [prefix: string, suffix: string]
  minWhole: number
  maxWhole: number
  minFraction: number
  maxFraction: number
  groupSize: number
  alwaysPoint: boolean
  exponentDigits: number
  multiplier: bigint
}

const PART = /^((?:'[^']*'|[^'#0,.;])*)([#0,]*)(\.[#0]*)?(?:E(0+))?((?:'[^']*'|[^';])*)(?:;|$)/
const CURRENCIES: Record<string, string> = {
  US: 'USD', GB: 'GBP', JP: 'JPY', CA: 'CAD', AU: 'AUD', CH: 'CHF', IN: 'INR', CN: 'CNY', BR: 'BRL', RU: 'RUB', SE: 'SEK', PL: 'PLN',
  ...Object.fromEntries('AT BE DE ES FI FR GR IE IT NL PT'.split(' ').map((country) => [country, 'EUR'])),
} // prettier-ignore

const patterns = new Map<string, NumberPattern>()
const symbols = new Map<string, { group: string; point: string }>([['en-US', { group: ',', point: '.' }]])

/** As `DecimalFormat.format`. */
export function formatNumber(
  value: JavaNumber,
  pattern: string,
  { locale = 'en-US', rounding }: NumberSettings = {},
): string {
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value).replace('Infinity', '∞')
  if (patterns.size > 500) patterns.clear()
  const format = getOrCreate(patterns, pattern, () => parsePattern(pattern))
  let number = exactly(value, format.maxFraction).times(new Decimal(format.multiplier))
  const [prefix, suffix] =
    number.sign < 0 ? (format.negative ?? [`-${format.positive[0]}`, format.positive[1]]) : format.positive
  number = number.abs()

  let exponent = ''
  let places = format.maxFraction
  if (format.exponentDigits > 0) {
    const power = exponentOf(number, format, rounding)
    number = new Decimal(number.units, number.scale + power)
    // In engineering notation the pattern counts significant digits, wherever the point falls.
    if (format.maxWhole > Math.max(format.minWhole, 1)) places += format.maxWhole - String(number.toBigInt()).length
    exponent = `E${power < 0 ? '-' : ''}${String(Math.abs(power)).padStart(format.exponentDigits, '0')}`
  }
  return (
    affix(prefix, locale) + digitsOf(number.round(places, rounding), format, locale) + exponent + affix(suffix, locale)
  )
}

/** The pattern of `NumberFormat.getCurrencyInstance` or `getPercentInstance` in a locale. */
export function localPattern(style: 'currency' | 'percent', locale: string = 'en-US'): string {
  const parts = new Intl.NumberFormat(locale, { style, currency: currencyOf(locale) ?? 'XXX' }).formatToParts(1)
  const symbolOf: Record<string, string> = { integer: '#,##0', decimal: '.', currency: '¤' }
  return parts.map(({ type, value }) => symbolOf[type] ?? value).join('')
}

function currencyOf(locale: string): string | undefined {
  return CURRENCIES[locale.split('-')[1] ?? '']
}

// A double that prints as a tie, such as 2.675, is rounded by what it really holds: 2.67499...
function exactly(value: JavaNumber, places: number): Decimal {
  const shortest = Decimal.from(value)
  const isTie = typeof value === 'number' && shortest.scale === places + 1 && shortest.units % 5n === 0n
  return isTie ? Decimal.parse(value.toFixed(100))! : shortest
}

function parsePattern(pattern: string): NumberPattern {
  const [matched, prefix = '', whole = '', fraction = '', exponent = '', suffix = ''] = PART.exec(pattern) ?? []
  if (matched === undefined || /0[,0]*#/.test(whole) || /#0/.test(fraction) || suffix.startsWith('.'))
    throw new Error(`Invalid number pattern "${pattern}"`)
  const negative = matched.length < pattern.length ? PART.exec(pattern.slice(matched.length)) : null
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, '')
  const zeros = (digits: string): number => digits.split('0').length - 1
  return {
    positive: [prefix, suffix],
    negative: negative ? [negative[1]!, negative[5]!] : undefined,
    // Java reads "#.##" as "0.##".
    minWhole: zeros(whole + fraction) === 0 && whole && fraction ? 1 : zeros(whole),
    maxWhole: whole.replaceAll(',', '').length,
    minFraction: zeros(fraction),
    maxFraction: Math.max(fraction.length - 1, 0),
    groupSize: whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0,
    alwaysPoint: fraction === '.',
    exponentDigits: exponent.length,
    multiplier: unquoted.includes('%') ? 100n : unquoted.includes('‰') ? 1000n : 1n,
  }
}

function exponentOf(number: Decimal, { minWhole, maxWhole, maxFraction }: NumberPattern, rounding?: Rounding): number {
  if (number.sign === 0) return 0
  const magnitude = (value: Decimal): number => String(value.units).length - value.scale
  const digits = magnitude(number.round(maxWhole + maxFraction - magnitude(number), rounding))
  return maxWhole > minWhole && maxWhole > 1 ? Math.floor((digits - 1) / maxWhole) * maxWhole : digits - minWhole
}

function digitsOf(number: Decimal, format: NumberPattern, locale: string): string {
  const { group, point } = getOrCreate(symbols, locale, () => {
    const parts = new Intl.NumberFormat(locale).formatToParts(1234567.5)
    const find = (wanted: string): string => parts.find(({ type }) => type === wanted)?.value ?? ''
    return { group: find('group'), point: find('decimal') }
  })
  const [wholeDigits = '', fractionDigits = ''] = number.toString().split('.')
  const fraction = fractionDigits.replace(/0+$/, '').padEnd(format.minFraction, '0')
  const whole = wholeDigits.replace(/^0$/, '').padStart(format.minWhole, '0') || (fraction ? '' : '0')
  const startsGroup = (index: number): boolean => index > 0 && (whole.length - index) % format.groupSize === 0
  const grouped = [...whole].map((digit, index) => (startsGroup(index) ? group + digit : digit)).join('')
  return grouped + (fraction || format.alwaysPoint ? point : '') + fraction
}

function affix(text: string, locale: string): string {
  return text.replace(/'([^']*)'|¤¤?/g, (token, quoted?: string) => {
    if (quoted !== undefined) return quoted || "'"
    const currency = currencyOf(locale) ?? 'XXX'
    const parts = new Intl.NumberFormat(locale, { style: 'currency', currency }).formatToParts(1)
    return token.length === 2 ? currency : parts.find(({ type }) => type === 'currency')!.value
  })
}
