import { isJsonObject, isRecord, isAsymmetricMatcher, mapValues, type Json } from '../../basics/json'
import { oneOf, valueCheck, type Check, type Subject } from '../../engine/check'
import type { Field } from '../../load/field'

/** What a recording holds in place of a secret. In an exact pattern it matches any value. */
export const REDACTED = 'REDACTED'

const ANY_VALUE = {
  asymmetricMatch: (actual: unknown): boolean => actual !== undefined,
  toString: (): string => 'any value',
}

/** One that the user has given a key such as `times` is theirs, and the recorder leaves it alone. */
export function isAsRecorded(mapping: unknown): boolean {
  return (
    isRecord(mapping) &&
    mapping.exact === true &&
    Object.keys(mapping).every((key) => /^(request|exact|test|responses?)$/.test(key))
  )
}

const TEST: Subject = { name: 'test', read: ({ services }) => [services.runningTest().name ?? []].flat() }

export function testChecks(entry: Field): Check[] {
  const name = entry.get('test')?.text()
  return name === undefined ? [] : [valueCheck(TEST, oneOf([name]))]
}

export function withWildcards(expected: Json): Json {
  if (isAsymmetricMatcher(expected)) return expected
  if (Array.isArray(expected)) return expected.map(withWildcards)
  return isJsonObject(expected)
    ? mapValues(expected, withWildcards)
    : expected === REDACTED
      ? (ANY_VALUE as unknown as Json)
      : expected
}
