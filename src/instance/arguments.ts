import { cloneJson, isRecord, mapValues, type JsonObject } from '../basics/json'
import { nonJsonKind, remedyForNonData } from '../basics/non-data'
import { spelledLike } from '../basics/spelling'
import { suggest } from '../basics/suggest'
import { isMswHandler } from '../formats/msw/recognition'
import type { MockSource } from './types'

// JavaScript drops an argument that a function does not expect, and a test would then pass without it.

/** The arguments after the first, unless they are the index and the list that `forEach` and `map` add. */
export function withoutIteration(extra: readonly unknown[]): readonly unknown[] {
  return extra.length === 2 && typeof extra[0] === 'number' && Array.isArray(extra[1]) ? [] : extra
}

export function refuseExtra(name: string, extra: readonly unknown[], remedy: string): void {
  if (withoutIteration(extra).some((value) => value !== undefined))
    throw new TypeError(`${name} was given more arguments than it takes. ${remedy}`)
}

/** A copy of an object that the function `name` is given. `subject` is what an error calls it. */
export function plainData(given: unknown, name: string, subject: string, remedy: string): JsonObject {
  if (!isRecord(given)) throw new TypeError(`${name} takes an object. ${remedy}`)
  const kind = nonJsonKind(given)
  if (kind) throw new TypeError(`${subject} cannot hold a value of the type ${kind}. ${remedyForNonData(kind)}`)
  return spelledLike(mapValues(given as JsonObject, cloneJson), given)
}

export const IN_THE_PATTERN =
  "Put all that the request must have in one pattern: { method: 'POST', path: '/a', json: ... }."
export const IN_A_LIST = 'Put several sources in a list: ([first, second], options).'

/** The arguments of `use`, as one source. */
export function sourcesOf(given: readonly unknown[]): MockSource {
  const [first, ...more] = given
  if (given.length === 0) return []
  if (typeof first === 'string' && /^[A-Z]+ +(\/|https?:)/.test(first))
    throw new TypeError(`use takes mappings. Write use({ request: '${first}', response: { ... } }).`)
  if (more.some((source) => isRecord(source) && Object.keys(source).join() === 'baseUrl'))
    throw new TypeError("use takes no options. Write use({ baseUrl, include: 'file.yml' }).")
  return [first, ...withoutIteration(more).filter((source) => source !== undefined)] as MockSource
}

/** `reset` is often given to a hook, which passes it a context. MSW's `resetHandlers` takes handlers. */
export function refuseSources(given: readonly unknown[]): void {
  const isSource = (value: unknown): boolean =>
    typeof value === 'string' ||
    (isRecord(value) && (isMswHandler(value) || ('request' in value && 'response' in value)))
  if (given.flat().some(isSource)) throw new TypeError('reset takes no sources. Call reset(), and then use(...).')
}

/** Checks options that are all whole numbers. The first of `known` is what a bare number most likely means. */
export function checkCounts(name: string, options: unknown, known: readonly string[], extra: readonly unknown[]): void {
  refuseExtra(name, extra, IN_THE_PATTERN)
  if (options === undefined) return
  if (typeof options === 'number') throw new TypeError(`${name} takes options: write { ${known[0]}: ${options} }.`)
  if (!isRecord(options)) throw new TypeError(`The second argument of ${name} is its options. ${IN_THE_PATTERN}`)
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key)) throw new TypeError(`${name} has no option "${key}". ${remedyFor(key, known)}`)
    if (value !== undefined && !(typeof value === 'number' && value >= 0))
      throw new TypeError(`The option ${key} of ${name} must be a number of 0 or more`)
  }
}

function remedyFor(key: string, known: readonly string[]): string | undefined {
  if (key === 'timeout') return 'To wait, use await mocks.waitForRequest(pattern, { timeout }).'
  if (/^(method|path|query|headers?|cookies|form|body|json|graphql)$/.test(key)) return IN_THE_PATTERN
  return suggest(key, known)
}
