import { sample } from 'openapi-sampler'
import { createRandom } from '../../../engine/random'
import type { Node } from '../api'
import { matches, textMatching } from './pattern-text'

/** Formats that a contract checks, and that the library lacks or gets wrong. */
const FORMATS = new Map([
  ['byte', 'c3RyaW5n'],
  ['duration', 'P1D'],
  ['time', '14:15:22Z'],
  ['url', 'https://example.com'],
])

const DAY = 86_400_000
const instantOf = (serial: number): string =>
  new Date(Date.UTC(2024, 0, 15, 9, 30) + (serial % 3000) * (DAY + 61_000)).toISOString()
const word = (serial: number, length: number): string => serial.toString(36).padStart(length, 'a')

/** The text of a format for a serial number, with about `room` characters beyond the fewest that it needs. */
const WRITERS: Record<string, (serial: number, room: number) => string> = {
  email: (serial, room) => `${word(serial, room + 1)}@b.co`,
  hostname: (serial, room) => `${word(serial, room + 1).replace(/.{50}(?=.)/g, '$&.')}.co`,
  uri: (serial, room) => (room < 12 ? `a:${word(serial, room + 1)}` : `https://a.co/${word(serial, room - 10)}`),
  url: (serial, room) => `http://a.co/${word(serial, room + 1)}`,
  uuid: (serial) => createRandom(serial).uuid(),
  date: (serial) => instantOf(serial).slice(0, 10),
  'date-time': (serial, room) => instantOf(serial).replace('.000', room > 0 ? `.${'0'.repeat(room)}` : ''),
  time: (serial) => `${instantOf(serial).slice(11, 19)}Z`,
  duration: (serial, room) => `P${String(serial + 1).padStart(room + 1, '1')}D`,
  ipv4: (serial, room) => `${room > 0 ? '192.168.100' : '1.1.1'}.${(room > 0 ? 100 : 1) + (serial % 150)}`,
  ipv6: (serial, room) => `${room > 0 ? '2001:db8' : ''}::${((serial % 65_535) + 1).toString(16)}`,
  byte: (serial, room) => btoa(word(serial, 3 + 3 * Math.floor(room / 4))),
}

/** A text of a format and of a length within bounds, if it is one of those that have a form. */
export function formatted(
  format: unknown,
  serial: number,
  min: number = 0,
  max: number = Infinity,
): string | undefined {
  const name = String(format).replace(/^idn-/, '').replace(/^iri$/, 'uri')
  if (!Object.hasOwn(WRITERS, name)) return undefined
  for (let room = Math.max(0, Math.min(min, 4096) - 30); room <= Math.min(min, 4096) + 4; room++) {
    const text = WRITERS[name]!(serial, room)
    if (text.length >= min && text.length <= max) return text
  }
  return undefined
}

/** `name` is that of the property, so that two UUIDs of one object differ. So do those of the items of a list. */
export function sampleString(
  { format, pattern, minLength = 0, maxLength = Infinity }: Node,
  name: string,
  variant: number,
  index: number,
): string {
  const [min, max] = [Number(minLength), Number(maxLength)]
  const ofLibrary = (schema: Node): string =>
    (sample({ properties: { [name]: { type: 'string', ...schema } } } as object) as Record<string, string>)[name]!
  const plain = FORMATS.get(String(format)) ?? ofLibrary({ format })
  const serial = format === 'uuid' ? variant || index : variant
  const isFit = serial === 0 && plain.length >= min && plain.length <= max
  const ending = serial === 0 ? '' : String(serial)
  const stretched = (
    plain.padEnd(min - ending.length, plain).slice(0, Math.max(0, max - ending.length)) + ending
  ).slice(0, max)
  const text = isFit
    ? plain
    : (formatted(format, format === 'uuid' ? hashOf(name) + serial : serial, min, max) ?? stretched)
  return typeof pattern !== 'string' || matches(pattern, text)
    ? text
    : (textMatching(pattern, min, max, variant) ?? text)
}

export function hashOf(text: string): number {
  let hash = 0x811c9dc5
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193)
  return (hash ^ (hash >>> 15)) >>> 0
}

export function sampleNumber(schema: Node, type: 'number' | 'integer', variant: number): number {
  const { format, minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = schema
  const step = typeof multipleOf === 'number' && multipleOf > 0 ? multipleOf : Number(type === 'integer')
  const top = typeof exclusiveMaximum === 'number' ? exclusiveMaximum : Number(maximum ?? Infinity)
  const bottom = typeof exclusiveMinimum === 'number' ? exclusiveMinimum : Number(minimum ?? -Infinity)
  const isTooHigh = (value: number): boolean =>
    exclusiveMaximum || exclusiveMaximum === 0 ? value >= top : value > top
  const isTooLow = (value: number): boolean =>
    exclusiveMinimum || exclusiveMinimum === 0 ? value <= bottom : value < bottom
  const first = (): number => {
    const value = sample({ type, format, minimum, maximum, exclusiveMinimum, exclusiveMaximum } as object) as number
    if (step === 0) return value
    const above = Math.ceil(value / step) * step
    // With a maximum alone the library gives that maximum, which is often 2^63 and no good for a sample.
    const isZeroAllowed = bottom === -Infinity && value > 0
    return isZeroAllowed ? 0 : isTooHigh(above) ? above - step : above
  }
  const start = first()
  const unit = step || Math.min(1, (top - bottom) / 16)
  const count = Math.min(Math.floor((top - bottom) / unit) + 1, Number.MAX_SAFE_INTEGER) || 1
  const candidates = [
    start + (variant % count) * unit,
    start - (variant % count) * unit,
    start,
    start + unit,
    start - unit,
    (top + bottom) / 2,
  ]
  const fitting = candidates.find((value) => !isTooHigh(value) && !isTooLow(value)) ?? start
  return Number.isInteger(fitting) ? fitting : Number(fitting.toPrecision(15))
}
