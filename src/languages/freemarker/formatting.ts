import { DATE_STYLES, formatDate, parseDate, parseIsoDate } from '../java/date-format'
import { formatNumber, localPattern } from '../java/number-format'
import { isJavaNumber, type JavaNumber } from '../java/value'
import { ESCAPERS } from './escapes'
import { languageTag, type Settings } from './settings'
import { booleanFace, DateValue, Markup, mismatch, stringFace, type DateKind, type Value } from './values'

const ISO_FORMAT = /^(iso|xs)(?:[ _]|$)/

/** A value as `${value}` prints it. */
export function toText(value: Value | undefined, settings: Settings): string {
  const text = stringFace(value)
  if (text !== undefined) return text
  if (isJavaNumber(value)) return numberText(value, settings.number_format, settings)
  if (value instanceof DateValue) return dateText(value, settings[`${value.kind}_format`], settings)
  const truth = booleanFace(value) ?? mismatch('a string, a number or a date', value)
  if (settings.boolean_format === 'true,false')
    throw new Error('A boolean cannot be printed as it is: write ?c or ?string("yes", "no")')
  return booleanText(truth, settings)
}

/** A value as markup of `format`, which must be a markup format. Markup of another format is escaped anew. */
export function toMarkup(value: Value, format: string, escapes: boolean, settings: Settings): Markup {
  if (value instanceof Markup && value.format === format) return value
  const text = value instanceof Markup ? value.plain : toText(value, settings)
  if (text === undefined) throw new Error(`Markup of another format cannot be made ${format}`)
  return escapes || value instanceof Markup
    ? new Markup(ESCAPERS[format]!(text), format, text)
    : new Markup(text, format)
}

export function booleanText(truth: boolean, { boolean_format: format }: Settings): string {
  const comma = format.indexOf(',')
  return comma === -1 ? String(truth) : truth ? format.slice(0, comma) : format.slice(comma + 1)
}

export function numberText(value: JavaNumber, format: string, settings: Settings): string {
  if (format === 'computer')
    return typeof value === 'bigint' ? String(value) : formatNumber(value, '0.################')
  const locale = languageTag(settings)
  if (format.startsWith('@') || format.includes(';;')) throw new Error(`The number format "${format}" is not supported`)
  const pattern =
    format === 'currency' || format === 'percent'
      ? localPattern(format, locale)
      : format === 'number'
        ? '#,##0.###'
        : format
  return formatNumber(value, pattern, { locale })
}

function datePattern(format: string, kind: DateKind, settings: Settings): string {
  const styles = /^(?:(short|medium|long|full)(?:_(short|medium|long|full))?)?$/.exec(format)
  if (!styles) return format
  if (!/^en(_US)?$/.test(settings.locale))
    throw new Error(`Named date formats are supported only for the locale en_US: give a pattern`)
  const [, date = 'medium', time = date] = styles
  const joiner = date === 'long' || date === 'full' ? " 'at' " : ', '
  return kind === 'datetime' ? DATE_STYLES.date[date] + joiner + DATE_STYLES.time[time] : DATE_STYLES[kind][date]!
}

export function dateText(value: DateValue, format: string, settings: Settings): string {
  if (!ISO_FORMAT.test(format))
    return formatDate(value.time, datePattern(format, value.kind, settings), {
      zone: settings.time_zone,
      locale: languageTag(settings),
    })
  const options = format.split(/[ _]+/)
  const unknown = options.slice(1).find((option) => !/^(h|m|s|ms|nz|fz|u|fu|)$/.test(option))
  if (unknown) throw new Error(`"${unknown}" is no option of the date format "${format}"`)
  const zone = options.includes('u') || options.includes('fu') ? 'UTC' : settings.time_zone
  const precision = options.find((option) => /^(h|m|s|ms)$/.test(option)) ?? 'auto'
  const showsZone = !options.includes('nz') && (value.kind !== 'date' || options[0] === 'xs')
  return isoText(value, zone, precision, showsZone, true)
}

/** `precision` is `h`, `m`, `s`, `ms` or `auto`. Unless `padsMillis`, the zeros that end a fraction are left out. */
export function isoText(
  { time, kind }: DateValue,
  zone: string,
  precision: string,
  showsZone: boolean,
  padsMillis: boolean,
): string {
  const part = (pattern: string): string => formatDate(time, pattern, { zone })
  const offset = showsZone ? part('XXX') : ''
  if (kind === 'date') return part('yyyy-MM-dd') + offset
  const millis = precision === 'ms' && padsMillis ? part('.SSS') : part('.SSS').replace(/\.?0*$/, '')
  const clock = { h: part('HH'), m: part('HH:mm'), s: part('HH:mm:ss') }[precision] ?? part('HH:mm:ss') + millis
  return (kind === 'time' ? '' : part("yyyy-MM-dd'T'")) + clock + offset
}

export function parseDateValue(text: string, format: string, kind: DateKind, settings: Settings): DateValue {
  const zone = settings.time_zone
  const hasIsoShape = { date: /^\d{4}[^T]*$/, time: /^\d\d(:|\d*([Z+.-]|$))/, datetime: /T/ }[kind].test(text)
  const parsed = ISO_FORMAT.test(format)
    ? hasIsoShape && (format.startsWith('iso') || /^\d+[-:]\d\d[-:]/.test(text)) && parseIsoDate(text, zone)
    : parseDate(text, datePattern(format, kind, settings), { zone, locale: languageTag(settings) })
  if (!parsed) throw new Error(`"${text}" is no ${kind} in the format "${format || 'medium'}"`)
  return new DateValue(parsed.time, kind)
}
