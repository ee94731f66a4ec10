import { isAsymmetricMatcher, isRecord, mapValues } from '../../basics/json'
import { isRegExp, isThenable, nonDataKind } from '../../basics/non-data'
import { percentDecode } from '../../basics/text'
import type { Check, Matcher } from '../../engine/check'
import type { RequestView } from '../../engine/request-view'
import type { Field } from '../../load/field'
import type { BaseUrl } from '../base-url'
import { describeMatcher } from '../matching/json-structure'
import { anyPath, pathMismatch, type PathPattern } from '../matching/path'
import { toMockRequest } from './request-entry'

/** A test of one value, in the shape of `expect.any(String)`. Its text completes "expected ...". */
interface CodeTest {
  asymmetricMatch(actual: unknown): boolean
  toString(): string
}

const LONGEST_SOURCE = 100

const NOTHING: CodeTest = { asymmetricMatch: (actual) => actual === undefined, toString: () => 'nothing' }

function testIn(raw: unknown): CodeTest | undefined {
  if (isAsymmetricMatcher(raw))
    return { asymmetricMatch: (actual) => raw.asymmetricMatch(actual), toString: () => describeMatcher(raw) }
  if (isRegExp(raw))
    return {
      // Unlike `test`, `search` keeps no state in a global regex.
      asymmetricMatch: (actual) => /^(string|number|bigint)$/.test(typeof actual) && String(actual).search(raw) !== -1,
      toString: () => `a match of ${raw}`,
    }
  if (typeof raw !== 'function') return undefined
  return {
    asymmetricMatch: (actual) => actual !== undefined && passes(raw as Predicate, actual),
    toString: () => `a value that passes ${sourceOf(raw)}`,
  }
}

type Predicate = (value: unknown) => unknown

function passes(predicate: Predicate, value: unknown): boolean {
  const result = predicate(value)
  if (!isThenable(result)) return Boolean(result)
  result.then(undefined, () => {})
  throw new TypeError(`A function that matches requests cannot be async: ${sourceOf(predicate)}`)
}

function sourceOf(predicate: object): string {
  const source = String(predicate).replace(/\s+/g, ' ')
  return source.length > LONGEST_SOURCE ? `${source.slice(0, LONGEST_SOURCE)}…` : source
}

/** The matcher for a `RegExp`, a function or an asymmetric matcher. */
export function codeMatcher({ raw }: Field): Matcher | undefined {
  const test = testIn(raw)
  return test && { expected: String(test), isOpaque: true, test: (values) => values.some(test.asymmetricMatch) }
}

/** A JSON pattern in which each `RegExp` and function has become an asymmetric matcher, and so has `undefined` if asked. */
export function withCodeMatchers(field: Field, isUndefinedAbsent?: boolean): Field {
  const convert = (raw: unknown): unknown => {
    if (isRegExp(raw) || typeof raw === 'function') return testIn(raw)
    if (Array.isArray(raw)) return raw.map(convert)
    if (!isRecord(raw) || isAsymmetricMatcher(raw) || 'toJSON' in raw || nonDataKind(raw)) return raw
    return mapValues(raw, (value) => (value === undefined && isUndefinedAbsent ? NOTHING : convert(value)))
  }
  return field.document.path === undefined ? field.withValue(convert(field.raw)) : field
}

/** For a `path` or a `uri` that is a `RegExp` or a function. It sees the path as it was sent, without the base URL's prefix. */
export function codePath({ raw }: Field, base: BaseUrl): (PathPattern & { text: string }) | undefined {
  const test = testIn(raw)
  if (!test) return undefined
  const { target, checks } = anyPath(base)
  const check: Check = {
    name: 'path',
    reads: 'path',
    test: ({ request }) => test.asymmetricMatch(base.pathOf(request)),
    explain: ({ request }) => [pathMismatch('path', String(test), request.path, '/')],
  }
  const regex = isRegExp(raw) ? new RegExp(raw, raw.flags.replace('g', '')) : undefined
  const params: PathPattern['params'] = (request) => {
    const groups = Object.entries(regex?.exec(base.pathOf(request))?.groups ?? {})
    return Object.fromEntries(
      groups.flatMap(([name, value]) => (value === undefined ? [] : [[name, percentDecode(value)]])),
    )
  }
  return { target, checks: [...checks, check], params, text: sourceOf(raw as object) }
}

export function whereCheck(field: Field, paramsOf: (request: RequestView) => Record<string, string>): Check {
  const { raw } = field
  if (typeof raw !== 'function')
    field.fail('"where" must be a function', 'In a file, use matchers such as "json", "jsonPath" or "schema".')
  return {
    name: 'where',
    test: ({ request }) => passes(raw as Predicate, toMockRequest(request, paramsOf(request))),
    explain: () => [{ name: 'where', detail: `expected a request that passes ${sourceOf(raw)}` }],
  }
}
