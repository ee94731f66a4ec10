import { isoText, parseDateValue, toText } from '../formatting'
import { asDate, asString, DateValue, type DateKind } from '../values'
import type { BuiltIn } from './built-in'

function toKind(kind: DateKind): BuiltIn {
  return (value, [format], { settings }) => {
    if (!(value instanceof DateValue))
      return parseDateValue(
        toText(value, settings),
        format === undefined ? settings[`${kind}_format`] : asString(format),
        kind,
        settings,
      )
    if (value.kind !== kind && value.kind !== 'datetime') throw new Error(`A ${value.kind} cannot be made a ${kind}`)
    return new DateValue(value.time, kind)
  }
}

// ?iso, ?iso_utc and ?iso_local, each with a precision and with or without the zone: ?iso_utc_ms_nz.
const isoFamily = ['', '_utc', '_local'].flatMap((place) =>
  ['', '_h', '_m', '_ms'].flatMap((precision) =>
    ['', '_nz'].map((noZone): [string, BuiltIn] => [
      `iso${place}${precision}${noZone}`,
      (value, [zone], { settings }) => {
        const date = asDate(value)
        const zoneName = place === '_utc' ? 'UTC' : place === '_local' ? settings.time_zone : asString(zone)
        return isoText(date, zoneName, precision.slice(1) || 's', !noZone && date.kind !== 'date', false)
      },
    ]),
  ),
)

export const DATE_BUILT_INS: Record<string, BuiltIn> = {
  date: toKind('date'),
  time: toKind('time'),
  datetime: toKind('datetime'),
  date_if_unknown: asDate,
  time_if_unknown: asDate,
  datetime_if_unknown: asDate,
  ...Object.fromEntries(isoFamily),
}
