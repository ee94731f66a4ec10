import { own } from '../../basics/json'
import { formatDate, parseDate, parseIsoDate } from '../../languages/java/date-format'
import { fromWallTime, zoneOffset } from '../../languages/java/time-zone'

const MILLISECONDS: Record<string, number> = {
  milliseconds: 1,
  seconds: 1000,
  minutes: 60_000,
  hours: 3_600_000,
  days: 86_400_000,
}
const HTTP_DATES = ['EEE, d MMM yyyy HH:mm:ss z', 'EEEE, dd-MMM-yy HH:mm:ss z', 'EEE MMM d HH:mm:ss yyyy']

/** Adds an offset such as `-3 days`. */
export function shiftDate(time: number, offset: string): number {
  if (offset === '') return time
  const [, amount, unit = ''] = /^([+-]?\d+)\s+(\w+)$/.exec(offset.trim().toLowerCase()) ?? []
  const length = own(MILLISECONDS, unit)
  if (length) return time + Number(amount) * length
  if (unit !== 'months' && unit !== 'years')
    throw new Error(`"${offset}" is no date or offset: write one such as "now -3 days"`)
  const date = new Date(time)
  const month = date.getUTCMonth() + Number(amount) * (unit === 'years' ? 12 : 1)
  const lastDay = new Date(Date.UTC(date.getUTCFullYear(), month + 1, 0)).getUTCDate()
  return date.setUTCMonth(month, Math.min(date.getUTCDate(), lastDay))
}

/** Applies a truncation such as `first day of month`, on the calendar of `zone`. */
export function truncateDate(instant: number, truncation: string | undefined, zone: string = 'UTC'): number {
  if (truncation === undefined) return instant
  const time = instant + zoneOffset(instant, zone) * 60_000
  const date = new Date(time)
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()]
  const down = (unit: string): number => Math.floor(time / MILLISECONDS[unit]!) * MILLISECONDS[unit]!
  const results: Record<string, number> = {
    'first second of minute': down('minutes'),
    'first minute of hour': down('hours'),
    'first hour of day': down('days'),
    'first day of month': Date.UTC(year, month),
    'first day of next month': Date.UTC(year, month + 1),
    'last day of month': Date.UTC(year, month + 1, 0),
    'first day of year': Date.UTC(year, 0),
    'first day of next year': Date.UTC(year + 1, 0),
    'last day of year': Date.UTC(year + 1, 0, 0),
  }
  const result = own(results, truncation.toLowerCase().replaceAll('_', ' '))
  if (result === undefined)
    throw new Error(`Unknown truncation "${truncation}". Expected one of: ${Object.keys(results).join(', ')}.`)
  return fromWallTime(result, zone)
}

/** The zone with which a date's text ends, if any. */
export function zoneIn(text: string): string | undefined {
  const [, offset, utc] = /:\d\d(?:\.\d+)? ?(?:([+-]\d\d:?\d\d)|(Z|GMT|UTC))(?:\[.*\])?$/.exec(text) ?? []
  return utc ? 'UTC' : offset
}

/** Reads a date in `format`, or else as ISO 8601 or as HTTP writes it. */
export function parseAnyDate(text: string, format?: string): number | undefined {
  if (format === 'unix' || format === 'epoch')
    return /^-?\d+$/.test(text) ? Number(text) * (format === 'unix' ? 1000 : 1) : undefined
  const whole = (pattern: string): number | undefined => {
    const parsed = parseDate(text, pattern)
    return parsed?.length === text.length ? parsed.time : undefined
  }
  if (format !== undefined) {
    const time = whole(format)
    // The parser rolls 45/06 over into July, which WireMock's does not. Writing the date again shows that.
    const isRigid = /^(yyyy|MM(?!M)|dd|HH|mm|ss|'T'|[^a-zA-Z'])+$/.test(format)
    return time !== undefined && isRigid && formatDate(time, format) !== text ? undefined : time
  }
  return (
    (/^\d{4}-(?!.*[+-]\d{4}$)/.test(text) ? parseIsoDate(text.replace(/\[.*\]$/, ''))?.time : undefined) ??
    HTTP_DATES.map(whole).find((time) => time !== undefined)
  )
}
