import { getOrCreate } from '../../basics/once'

const FIXED_OFFSET = /^(?:GMT|UTC|Z)?(?:([+-])(\d{1,2}):?(\d{2})?)?$/
const formatters = new Map<string, Intl.DateTimeFormat>()

function zonePart(
  time: number,
  timeZone: string,
  timeZoneName: 'longOffset' | 'short' | 'long',
  locale = 'en-US',
): string {
  const formatter = getOrCreate(
    formatters,
    `${timeZone} ${timeZoneName} ${locale}`,
    () => new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }),
  )
  return formatter.formatToParts(time).find(({ type }) => type === 'timeZoneName')!.value
}

/** Minutes ahead of UTC at `time`. `zone` is a name such as `Europe/Paris`, or an offset such as `GMT+02:00`. */
export function zoneOffset(time: number, zone: string): number {
  const [, sign, hours = '0', minutes = '0'] =
    FIXED_OFFSET.exec(zone) ?? /([+-])(\d+):(\d+)/.exec(zonePart(time, zone, 'longOffset')) ?? []
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes))
}

export function offsetText(minutes: number, separator: string): string {
  const pad = (value: number): string => String(value).padStart(2, '0')
  return `${minutes < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(minutes) / 60))}${separator}${pad(Math.abs(minutes) % 60)}`
}

export function zoneName(time: number, zone: string, long: boolean): string {
  if (zone === 'UTC' || zone === 'Z') return long ? 'Coordinated Universal Time' : 'UTC'
  if (zone === 'GMT') return long ? 'Greenwich Mean Time' : 'GMT'
  if (FIXED_OFFSET.test(zone)) return `GMT${offsetText(zoneOffset(time, zone), ':')}`
  if (long) return zonePart(time, zone, 'long')
  // Each English locale knows only the abbreviations of its own part of the world.
  const names = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'ja-JP'].map((locale) => zonePart(time, zone, 'short', locale))
  return names.find((name) => !/\d/.test(name)) ?? names[0]!
}

/** The instant at which the clocks of `zone` show `wallTime`, which is given as if it were UTC. */
export function fromWallTime(wallTime: number, zone: string): number {
  return wallTime - zoneOffset(wallTime - zoneOffset(wallTime, zone) * 60_000, zone) * 60_000
}
