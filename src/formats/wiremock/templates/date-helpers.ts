import { own } from '../../../basics/json'
import type { Helper } from '../../../languages/handlebars/dialect'
import { DATE_STYLES, formatDate } from '../../../languages/java/date-format'
import type { TemplateScope } from '../../templating/helpers'
import { parseAnyDate, shiftDate, truncateDate } from '../dates'
import { printingAs, printValue, type Helpers } from './values'

const optionalText = (value: unknown): string | undefined => (value === undefined ? undefined : printValue(value))

function dateValue(time: number, format: string = "yyyy-MM-dd'T'HH:mm:ssXXX", zone?: string): { time: number } {
  const print = (): string =>
    format === 'epoch'
      ? String(time)
      : format === 'unix'
        ? String(Math.floor(time / 1000))
        : formatDate(time, format, { zone })
  return printingAs({ time }, print)
}

function timeOf(value: unknown): number {
  const { time } = Object(value) as { time?: unknown }
  if (typeof time !== 'number')
    throw new Error(`Expected a date in the template, got "${printValue(value)}": use parseDate`)
  return time
}

const date: Helper<TemplateScope> = ({ args: [value], hash }) =>
  dateValue(
    shiftDate(value === undefined ? Date.now() : timeOf(value), printValue(hash.offset)),
    optionalText(hash.format),
    optionalText(hash.timezone),
  )

export const DATE_HELPERS: Helpers = {
  date,
  now: date,
  parseDate: ({ args: [text], hash }) => {
    const time = parseAnyDate(printValue(text), optionalText(hash.format))
    return time === undefined ? null : dateValue(time)
  },
  truncateDate: ({ args: [value, truncation] }) => dateValue(truncateDate(timeOf(value), printValue(truncation))),
  dateFormat: ({ args: [value, style], hash }) => {
    const format = printValue(style ?? hash.format ?? 'medium')
    return formatDate(timeOf(value), own(DATE_STYLES.date, format) ?? format, { zone: optionalText(hash.tz) })
  },
}
