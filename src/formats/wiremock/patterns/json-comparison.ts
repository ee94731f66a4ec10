import { isJsonObject, own, type Json } from '../../../basics/json'
import { show, type Mismatch } from '../../../engine/check'
import { JavaRegex } from '../../../languages/java-regex'
import { canPairUp } from './pairing'

const PLACEHOLDER = /^[$#]\{json-unit\.([\w-]+)\}(.*)$/s

export interface Leniency {
  ignoreArrayOrder: boolean
  ignoreExtraElements: boolean
}

/** Gives the first difference, if there is one. It is put into words only when a report asks. */
type Comparison = (actual: Json | undefined) => (() => Mismatch) | undefined

export function compileComparison(expected: Json, leniency: Leniency, name: string): Comparison {
  const differs =
    (actual: Json | undefined): (() => Mismatch) =>
    () => ({
      name,
      detail: `expected ${show(expected)}, got ${show(actual)}`,
    })
  if (Array.isArray(expected)) {
    const items = expected.map((item, index) => compileComparison(item, leniency, `${name}[${index}]`))
    const tests = items.map((compare) => (item: Json) => !compare(item))
    return (actual) => {
      if (!Array.isArray(actual)) return differs(actual)
      if (leniency.ignoreExtraElements ? actual.length < items.length : actual.length !== items.length)
        return () => ({ name, detail: `expected a list of ${items.length}, got one of ${actual.length}` })
      if (leniency.ignoreArrayOrder) return canPairUp(tests, actual) ? undefined : differs(actual)
      return firstOf(items, (compare, index) => compare(actual[index]))
    }
  }
  if (isJsonObject(expected)) {
    const members = Object.entries(expected).map(
      ([key, value]) => [key, compileComparison(value, leniency, `${name}.${key}`)] as const,
    )
    return (actual) => {
      if (!isJsonObject(actual)) return differs(actual)
      const difference = firstOf(members, ([key, compare]) => compare(own(actual, key)))
      if (difference || leniency.ignoreExtraElements) return difference
      const extra = Object.keys(actual).find((key) => !Object.hasOwn(expected, key))
      if (extra === undefined) return undefined
      return () => ({ name: `${name}.${extra}`, detail: `expected nothing, got ${show(actual[extra])}` })
    }
  }
  const test = compileScalar(expected)
  return (actual) => (test(actual) ? undefined : differs(actual))
}

function firstOf<Item, Result>(
  items: Item[],
  find: (item: Item, index: number) => Result | undefined,
): Result | undefined {
  for (const [index, item] of items.entries()) {
    const result = find(item, index)
    if (result) return result
  }
  return undefined
}

function compileScalar(expected: Json): (actual: Json | undefined) => boolean {
  const [, placeholder = '', rest = ''] = (typeof expected === 'string' && PLACEHOLDER.exec(expected)) || []
  const regex = placeholder === 'regex' ? new JavaRegex(rest) : undefined
  const placeholders: Record<string, (actual: Json | undefined) => boolean> = {
    ignore: (actual) => actual !== undefined,
    'ignore-element': () => true,
    'any-string': (actual) => typeof actual === 'string',
    'any-boolean': (actual) => typeof actual === 'boolean',
    'any-number': (actual) => typeof actual === 'number' || typeof actual === 'bigint',
    regex: (actual) => typeof actual === 'string' && regex!.matches(actual),
  }
  return own(placeholders, placeholder) ?? ((actual) => actual === expected)
}
