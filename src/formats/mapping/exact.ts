import { isJsonObject, isRecord, mapValues, own, type Json } from '../../basics/json'
import { oneOf, valueCheck, type Check, type Mismatch, type Subject } from '../../engine/check'
import { listsByName, type RequestView } from '../../engine/request-view'
import type { Field } from '../../load/field'
import { withoutKeys } from '../matching/json-structure'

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
  if (Array.isArray(expected)) return expected.map(withWildcards)
  return isJsonObject(expected)
    ? mapValues(expected, withWildcards)
    : expected === REDACTED
      ? (ANY_VALUE as unknown as Json)
      : expected
}

/** Passes if the request has no query parameter, JSON key, form field or body beyond those of `pattern`. */
export function nothingMoreCheck(pattern: Field, query: URLSearchParams, ignored: readonly string[] = []): Check {
  const queryNames = [
    ...query.keys(),
    ...(pattern.get('query')?.entries() ?? []).flatMap((entry) => entry.oneOrMany().map(() => entry.name)),
  ]
  const json = pattern.child('json')?.json()
  const form = pattern.get('form')
  const isExtraField = (name: string, index: number, names: readonly string[]): boolean =>
    !ignored.includes(name) &&
    (!form?.child(name) || (names.indexOf(name) < index && form.child(name)?.child('equals') !== undefined))
  const namesBody = ['json', 'form', 'body', 'file', 'content', 'jsonPath', 'xpath', 'schema', 'graphql'].some((key) =>
    pattern.child(key),
  )
  const count = (names: readonly string[], wanted: string): number => names.filter((name) => name === wanted).length

  const extras = (request: RequestView): Mismatch[] => {
    const given = listsByName(request.query)
    return [
      ...[...given]
        .filter(([name, values]) => !ignored.includes(name) && values.length !== count(queryNames, name))
        .map(([name]) => `query.${name}`),
      ...(form ? request.form.map(([name]) => name) : []).filter(isExtraField).map((name) => `form.${name}`),
      ...(json === undefined ? [] : extraKeys(json, withoutKeys(request.json ?? null, ignored), 'json')),
      ...(!namesBody && request.bytes.length > 0 ? ['body'] : []),
    ]
      .slice(0, 20)
      .map((name) => ({ name, detail: 'more than the mapping has, which is "exact"' }))
  }
  return {
    name: 'exact',
    test: ({ request }) => extras(request).length === 0,
    explain: ({ request }) => extras(request),
  }
}

function extraKeys(expected: Json | undefined, actual: Json | undefined, name: string): string[] {
  if (expected === undefined) return [name]
  if (Array.isArray(expected) && Array.isArray(actual))
    return expected.flatMap((item, index) => extraKeys(item, actual[index], `${name}[${index}]`))
  if (!isJsonObject(expected) || !isJsonObject(actual)) return []
  return Object.entries(actual).flatMap(([key, value]) => extraKeys(own(expected, key), value, `${name}.${key}`))
}
