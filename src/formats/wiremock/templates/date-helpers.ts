import { own } from '../../../basics/json'
import type { Helper } from '../../../languages/handlebars/dialect'
import { DATE_STYLES, formatDate } from '../../../languages/java/date-format'
import type { TemplateScope } from '../../templating/helpers'
import { parseAnyDate, shiftDate, truncateDate, zoneIn } from '../dates'
import { printingAs, printValue, type Helpers } from './values'

class DateValue {
  constructor(
    readonly time: number,
    readonly zone?: string,
  ) {}
}

const optionalText = (value: unknown): string | undefined => (value === undefined ? undefined : printValue(value))

export const isDate = (value: unknown): value is DateValue => value instanceof DateValue

function dateValue({ time, zone }: DateValue, format: string = "yyyy-MM-dd'T'HH:mm:ssXXX"): DateValue {
  const print = (): string =>
    format === 'epoch'
      ? String(time)
      : format === 'unix'
        ? String(Math.floor(time / 1000))
        : formatDate(time, format, { zone })
  return printingAs(new DateValue(time, zone), print, print)
}

function dateOf(value: unknown): DateValue {
  if (!isDate(value)) throw new Error(`Expected a date in the template, got "${printValue(value)}": use parseDate`)
  return value
}

const date: Helper<TemplateScope> = ({ args: [value], hash }) => {
  // A parsed date keeps its own zone, whatever `timezone` says.
  const { time, zone = optionalText(hash.timezone) }: DateValue =
    value === undefined ? { time: Date.now() } : dateOf(value)
  return dateValue({ time: shiftDate(time, printValue(hash.offset)), zone }, optionalText(hash.format))
}

export const DATE_HELPERS: Helpers = {
  date,
  now: date,
  parseDate: ({ args: [value], hash }) => {
    const [text, format] = [printValue(value), optionalText(hash.format)]
    const [time, zone] = [parseAnyDate(text, format), zoneIn(text)]
    const lacksZone = format === undefined && /^\d{4}-/.test(text) && zone === undefined
    return time === undefined || lacksZone ? null : dateValue({ time, zone: zone ?? 'UTC' })
  },
  truncateDate: ({ args: [value, truncation] }) => {
    const { time, zone } = dateOf(value)
    return dateValue({ time: truncateDate(time, printValue(truncation), zone), zone })
  },
  dateFormat: ({ args: [value, style, locale], hash }) => {
    const format = printValue(style ?? hash.format ?? 'medium')
    return formatDate(dateOf(value).time, own(DATE_STYLES.date, format) ?? format, {
      zone: optionalText(hash.tz),
      locale: optionalText(locale ?? hash.locale)?.replaceAll('_', '-'),
    })
  },
}
