import { sample } from 'openapi-sampler'
import type { Node } from './api'
import { matches, textMatching } from './pattern-text'

/** Formats that a contract checks, and that the library lacks or gets wrong. */
const FORMATS = new Map([
  ['byte', 'c3RyaW5n'],
  ['duration', 'P1D'],
  ['time', '14:15:22Z'],
  ['url', 'https://example.com'],
])

/** `name` is that of the property, so that two UUIDs of one object differ. */
export function sampleString({ format, pattern, minLength = 0, maxLength = Infinity }: Node, name: string): string {
  const [min, max] = [Number(minLength), Number(maxLength)]
  const ofLibrary = (schema: Node): string =>
    (sample({ properties: { [name]: { type: 'string', ...schema } } } as object) as Record<string, string>)[name]!
  const plain = FORMATS.get(String(format)) ?? ofLibrary({ format })
  const text = plain.padEnd(min, plain).slice(0, max)
  return typeof pattern !== 'string' || matches(pattern, text) ? text : (textMatching(pattern, min, max) ?? text)
}

export function sampleNumber(schema: Node, type: 'number' | 'integer'): number {
  const { format, minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = schema
  const value = sample({ type, format, minimum, maximum, exclusiveMinimum, exclusiveMaximum } as object) as number
  const step = typeof multipleOf === 'number' && multipleOf > 0 ? multipleOf : Number(type === 'integer')
  if (step === 0) return value
  const above = Math.ceil(value / step) * step
  const isTooHigh =
    above > Number(maximum ?? Infinity) || (typeof exclusiveMaximum === 'number' && above >= exclusiveMaximum)
  // With a maximum alone the library gives that maximum, which is often 2^63 and no good for a sample.
  const isZeroAllowed = minimum === undefined && typeof exclusiveMinimum !== 'number' && value > 0
  return isZeroAllowed ? 0 : isTooHigh ? above - step : above
}
