import { onDemand } from '../../load/on-demand'
import { parseDuration } from './duration'

export const dateFormats = onDemand(() => import('../../languages/java/date-format'))

type Settings = Partial<Record<'offset' | 'format' | 'zone', string>>

export function shownDate(time: number, { offset = '0', format, zone }: Settings): string | number {
  const shifted = time + parseDuration(offset)
  if (format === undefined) return new Date(shifted).toISOString()
  if (format === 'epoch' || format === 'unix') return format === 'unix' ? Math.floor(shifted / 1000) : shifted
  return dateFormats().formatDate(shifted, format, { zone })
}

/** `text` is ISO 8601, an HTTP date, or seconds or milliseconds since 1970. A day alone stays a day. */
export function shiftedDate(text: string, settings: Settings): string | number {
  const isDay = /^\d{4}-\d\d-\d\d$/.test(text)
  return shownDate(timeOf(text, settings.zone), { format: isDay ? 'yyyy-MM-dd' : undefined, ...settings })
}

function timeOf(text: string, zone: string | undefined): number {
  if (/^\d{9,}$/.test(text)) return Number(text) * (text.length < 12 ? 1000 : 1)
  const time = text.endsWith(' GMT') ? Date.parse(text) : dateFormats().parseIsoDate(text, zone)?.time
  if (time === undefined || Number.isNaN(time))
    throw new Error(`Expected a date in the template, got ${JSON.stringify(text)}`)
  return time
}
