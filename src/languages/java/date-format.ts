import { getOrCreate } from '../../basics/once'
import { fromWallTime, offsetText, zoneName, zoneOffset } from './time-zone'

export interface DateSettings {
  zone?: string
  /** A language tag such as `de-DE`. */
  locale?: string
}

type Token = string | { letter: string; count: number }

const DAY = 86_400_000
const names = new Map<string, string[]>()

function tokenize(pattern: string): Token[] {
  return [...pattern.matchAll(/''|'((?:[^']|'')*)'|([a-zA-Z])\2*|[^]/g)].map(([text, quoted, letter]) => {
    if (text === "'") throw new Error(`A quote is never closed in the date pattern "${pattern}"`)
    if (letter && !'GyYMLwWDdFEuaHkKhmsSzZX'.includes(letter))
      throw new Error(`"${letter}" is no letter of a date pattern, in "${pattern}"`)
    if (letter === 'X' && text.length > 3) throw new Error(`Too many letters X in the date pattern "${pattern}"`)
    return letter ? { letter, count: text.length } : (quoted ?? text).replaceAll("''", "'")
  })
}

/** Month names from January, or day names from Sunday. */
function namesOf(unit: 'month' | 'weekday', long: boolean, locale: string = 'en-US'): string[] {
  return getOrCreate(names, `${unit} ${long} ${locale}`, () => {
    const format = new Intl.DateTimeFormat(locale, { [unit]: long ? 'long' : 'short', day: 'numeric', timeZone: 'UTC' })
    const times = Array.from({ length: unit === 'month' ? 12 : 7 }, (_, n) =>
      unit === 'month' ? Date.UTC(2023, n) : Date.UTC(2023, 0, n + 1),
    )
    return times.map((time) => format.formatToParts(time).find(({ type }) => type === unit)!.value)
  })
}

/** As `SimpleDateFormat.format`. The zone defaults to UTC. */
export function formatDate(time: number, pattern: string, { zone = 'UTC', locale }: DateSettings = {}): string {
  const offset = zoneOffset(time, zone)
  const wall = new Date(time + offset * 60_000)
  const [year, hour, weekday] = [wall.getUTCFullYear(), wall.getUTCHours(), wall.getUTCDay()]
  const dayOfYear = (date: Date): number => Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear())) / DAY) + 1
  // A week, from Sunday, belongs to the year in which it ends.
  const weekEnd = new Date(wall.getTime() + (6 - weekday) * DAY)
  const numbers: Record<string, number> = {
    y: year,
    Y: weekEnd.getUTCFullYear(),
    M: wall.getUTCMonth() + 1,
    L: wall.getUTCMonth() + 1,
    w: Math.ceil(dayOfYear(weekEnd) / 7),
    W: Math.ceil((wall.getUTCDate() + 6 - weekday) / 7),
    D: dayOfYear(wall),
    d: wall.getUTCDate(),
    F: Math.ceil(wall.getUTCDate() / 7),
    u: weekday || 7,
    H: hour,
    k: hour || 24,
    K: hour % 12,
    h: hour % 12 || 12,
    m: wall.getUTCMinutes(),
    s: wall.getUTCSeconds(),
    S: wall.getUTCMilliseconds(),
  }
  const field = (letter: string, count: number): string => {
    if ('ML'.includes(letter) && count > 2) return namesOf('month', count > 3, locale)[wall.getUTCMonth()]!
    if (letter === 'E') return namesOf('weekday', count > 3, locale)[weekday]!
    if (letter === 'G') return 'AD'
    if (letter === 'a') return hour < 12 ? 'AM' : 'PM'
    if (letter === 'z') return zoneName(time, zone, count > 3)
    if (letter === 'Z') return offsetText(offset, '')
    if (letter === 'X')
      return offset === 0 ? 'Z' : offsetText(offset, count > 2 ? ':' : '').slice(0, count === 1 ? 3 : 6)
    return String('yY'.includes(letter) && count === 2 ? numbers[letter]! % 100 : numbers[letter]).padStart(count, '0')
  }
  return tokenize(pattern)
    .map((token) => (typeof token === 'string' ? token : field(token.letter, token.count)))
    .join('')
}

/** As the lenient `SimpleDateFormat.parse`: gives the time, and how much of `text` it took. */
export function parseDate(
  text: string,
  pattern: string,
  { zone = 'UTC', locale }: DateSettings = {},
): { time: number; length: number } | undefined {
  const tokens = tokenize(pattern)
  const fields: Record<string, number> = {}
  let rest = text
  const take = (start: RegExp): string | undefined => {
    const found = start.exec(rest)?.[0]
    rest = rest.slice(found?.length ?? 0)
    return found
  }
  const takeName = (choices: readonly string[]): number => {
    const index = choices.findIndex((choice) => rest.toLowerCase().startsWith(choice.toLowerCase()))
    rest = rest.slice(choices[index]?.length ?? 0)
    return index === -1 ? NaN : index
  }
  const takeField = (letter: string, count: number, next: Token | undefined): number => {
    take(/^[ \t]*/)
    const named = (unit: 'month' | 'weekday'): string[] => [true, false].flatMap((long) => namesOf(unit, long, locale))
    if ('ML'.includes(letter) && count > 2) return (takeName(named('month')) % 12) + 1
    if (letter === 'E') return takeName(named('weekday'))
    if (letter === 'a') return takeName(['AM', 'PM'])
    if (letter === 'G') return takeName(['AD'])
    if ('zZX'.includes(letter)) {
      const name = take(/^((GMT|UTC)?[+-]\d\d?(:?\d\d)?|GMT|UTC|Z)/)
      const northAmerican = name ? 0 : takeName(['EDT', 'EST', 'CDT', 'CST', 'MDT', 'MST', 'PDT', 'PST'])
      return name ? zoneOffset(0, name) : -60 * (4 + Math.ceil(northAmerican / 2))
    }
    const abutsNumber =
      typeof next === 'object' && !/[EaGzZX]/.test(next.letter) && !(next.letter === 'M' && next.count > 2)
    const digits = take(abutsNumber ? new RegExp(`^\\d{1,${count}}`) : /^-?\d+/)
    if (!'yY'.includes(letter) || count > 2 || digits?.length !== 2) return Number(digits)
    const latest = new Date().getUTCFullYear() + 20
    return latest - ((latest - Number(digits)) % 100)
  }

  for (const [index, token] of tokens.entries()) {
    if (typeof token === 'string') {
      if (!rest.startsWith(token)) return undefined
      rest = rest.slice(token.length)
    } else if (Number.isNaN((fields[token.letter] = takeField(token.letter, token.count, tokens[index + 1]))))
      return undefined
  }
  const { y, Y, M, L, d, D, H, k, K, h, a = 0, m = 0, s = 0, S = 0, z, Z, X } = fields
  const hour = H ?? (k === undefined ? (K ?? (h === 12 ? 0 : (h ?? 0))) + a * 12 : k % 24)
  const midnight = new Date(0).setUTCFullYear(y ?? Y ?? 1970, (M ?? L ?? 1) - 1, d ?? D ?? 1)
  const wallTime = midnight + ((hour * 60 + m) * 60 + s) * 1000 + S
  if (Number.isNaN(wallTime)) return undefined
  const offset = z ?? Z ?? X
  const time = offset === undefined ? fromWallTime(wallTime, zone) : wallTime - offset * 60_000
  return { time, length: text.length - rest.length }
}

const ISO =
  /^(?:(\d{4})-?(\d\d)-?(\d\d))?(?:(?:^|T)(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?)?(Z|[+-]\d\d(?::?\d\d)?)?$/

/** Reads an ISO 8601 date, time or both. One without an offset is in `zone`. */
export function parseIsoDate(text: string, zone: string = 'UTC'): { time: number; hasOffset: boolean } | undefined {
  const [, year, month = '01', day = '01', hour, minute = '00', second = '00', fraction = '', offset] =
    ISO.exec(text) ?? []
  if (year === undefined && hour === undefined) return undefined
  const millis = fraction.padEnd(3, '0').slice(0, 3)
  const date = `${year ?? 1970}-${month}-${day}`
  const wallTime = Date.parse(`${date}T${hour ?? '00'}:${minute}:${second}.${millis}Z`)
  if (Number.isNaN(wallTime) || new Date(date).getUTCDate() !== Number(day)) return undefined
  return { time: fromWallTime(wallTime, offset ?? zone), hasOffset: offset !== undefined }
}

/** The patterns behind Java's named styles in the locale en_US. */
export const DATE_STYLES: Record<'date' | 'time', Record<string, string>> = {
  date: { short: 'M/d/yy', medium: 'MMM d, y', long: 'MMMM d, y', full: 'EEEE, MMMM d, y' },
  time: { short: 'h:mm a', medium: 'h:mm:ss a', long: 'h:mm:ss a z', full: 'h:mm:ss a zzzz' },
}

/** The pattern of `java.util.Date.toString`. */
export const DATE_TO_STRING = 'EEE MMM dd HH:mm:ss zzz yyyy'
