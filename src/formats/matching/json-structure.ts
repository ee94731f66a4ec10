import { isAsymmetricMatcher, isJsonObject, own, stringifyJson, type Json } from '../../basics/json'
import { isRegExp } from '../../basics/non-data'
import { show, type Check, type IndexKey, type Mismatch } from '../../engine/check'
import type { RequestView } from '../../engine/request-view'
import { jsonFault, xmlFault } from './body-views'

type Read = (request: RequestView) => Json | undefined

const MISMATCHES_SHOWN = 5

/** Passes if what `read` gives holds `expected`: objects may have more keys, and all else must be equal. */
export function jsonStructureCheck(name: string, expected: Json, read: Read): Check {
  return {
    name,
    reads: 'body',
    get signature() {
      return holdsMatcher(expected) ? undefined : `${name} ${stringifyJson(expected)}`
    },
    get keys() {
      return jsonIndexKeys(name, expected, read)
    },
    test: ({ request }) => differences(expected, read(request), name).next().done === true,
    explain: ({ request }) => {
      const actual = read(request)
      return actual === undefined
        ? [notParsed(name, 'JSON', request)]
        : [...differences(expected, actual, name)].slice(0, MISMATCHES_SHOWN)
    },
  }
}

function holdsMatcher(value: Json): boolean {
  return (
    isAsymmetricMatcher(value) ||
    (typeof value === 'object' && value !== null && Object.values(value).some(holdsMatcher))
  )
}

/** `value` without these keys, at any depth. */
export function withoutKeys(value: Json, keys: readonly string[] = []): Json {
  if (keys.length === 0 || isAsymmetricMatcher(value)) return value
  if (Array.isArray(value)) return value.map((item) => withoutKeys(item, keys))
  if (!isJsonObject(value)) return value
  const kept = Object.entries(value).filter(([key]) => !keys.includes(key))
  return Object.fromEntries(kept.map(([key, item]) => [key, withoutKeys(item, keys)]))
}

export function notParsed(name: string, kind: string, request: RequestView): Mismatch {
  const { text } = request
  const fault = request.derive(kind === 'XML' ? xmlFault : jsonFault)
  const got = text === '' ? 'an empty one' : show(text) + (fault ? `: ${fault}` : '')
  return { name, distance: 1.2, detail: `expected a body of ${kind}, got ${got}` }
}

export function* differences(expected: Json, actual: Json | undefined, name: string): Generator<Mismatch> {
  if (isAsymmetricMatcher(expected)) {
    if (!expected.asymmetricMatch(actual))
      yield { name, detail: `expected ${describeMatcher(expected)}, got ${show(actual)}` }
  } else if (isJsonObject(expected) && isJsonObject(actual)) {
    for (const [key, value] of Object.entries(expected)) yield* differences(value, own(actual, key), `${name}.${key}`)
  } else if (Array.isArray(expected) && Array.isArray(actual)) {
    if (expected.length !== actual.length)
      yield { name, detail: `expected a list of ${expected.length}, got one of ${actual.length}` }
    else for (const [index, item] of expected.entries()) yield* differences(item, actual[index], `${name}[${index}]`)
  } else if (expected !== actual) yield { name, detail: `expected ${show(expected)}, got ${show(actual)}` }
}

export function describeMatcher(matcher: { sample?: unknown }): string {
  const { sample } = matcher
  const argument = sample === undefined ? '' : ` ${isRegExp(sample) ? String(sample) : show(sample)}`
  return typeof sample === 'function' ? `any ${sample.name}` : `${String(matcher)}${argument}`
}

/** One key for each scalar in `expected` that is reached through objects alone. */
export function jsonIndexKeys(name: string, expected: Json, read: Read, path: readonly string[] = []): IndexKey[] {
  if (isAsymmetricMatcher(expected) || Array.isArray(expected)) return []
  if (isJsonObject(expected))
    return Object.entries(expected).flatMap(([key, value]) => jsonIndexKeys(name, value, read, [...path, key]))
  const readValue: IndexKey['read'] = ({ request }) => {
    const value = path.reduce((parent, key) => (isJsonObject(parent) ? own(parent, key) : undefined), read(request))
    return value === undefined || (typeof value === 'object' && value !== null) ? [] : [stringifyJson(value)]
  }
  return [{ id: `${name} ${JSON.stringify(path)}`, values: [stringifyJson(expected)], read: readValue }]
}
