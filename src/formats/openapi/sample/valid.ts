import type { Schemas } from '../validation/schemas'
import type { SamplerOptions, Start } from './options'
import { Sampler } from './sampler'

/** Samples with the given options, and then ever plainer ones, for where a schema is too intricate for the first. */
export function* samplesOf(
  schemas: Schemas,
  schema: unknown,
  start: Start,
  options: SamplerOptions = {},
): Generator<unknown> {
  const fallbacks: SamplerOptions[] = [
    {},
    { firstChoice: 1 },
    { isMinimal: true },
    { isMinimal: true, firstChoice: 1 },
    { isMinimal: true, firstChoice: 2 },
  ]
  const isValid = (part: unknown, value: unknown): boolean => schemas.validator(part)(value).length === 0
  for (const fallback of fallbacks)
    yield new Sampler(schemas.api, { ...options, ...fallback, isValid }).sample(schema, start)
}

/** If none passes, the one at `otherwise`. */
export function firstValid(
  schemas: Schemas,
  schema: unknown,
  candidates: Iterable<unknown>,
  otherwise: number = 0,
): unknown {
  const tried: unknown[] = []
  for (const candidate of candidates) {
    if (candidate !== undefined && schemas.validator(schema)(candidate).length === 0) return candidate
    tried.push(candidate)
  }
  return tried[otherwise]
}
