import type { Route } from '../../engine/route'
import type { MappingContext } from '../../formats/mapping/context'
import { RANGE_KEYS } from '../../formats/mapping/keys'
import type { Field } from '../../load/field'

declare module '../../engine/route' {
  interface RouteMeta {
    /** Shared by the routes of one mapping, which has one for each base URL. */
    expectation?: Expectation
  }
}

export interface Range {
  min: number
  max: number
}

/** How often a mapping must be hit in one test. */
export interface Expectation extends Range {
  routes: readonly Route[]
  isOverride: boolean
  /** Set for an override until the end of the first test that has it. */
  isNew: boolean
}

/** The key `expect`. */
export function statedRange(field: Field, { problems }: MappingContext): Range {
  if (!field.isMap) {
    if (/^true$/i.test(field.text())) field.fail('"expect" cannot be true', 'Write a number, { min, max } or false.')
    return /^false$/i.test(field.text()) ? { min: 0, max: Infinity } : { min: field.integer(), max: field.integer() }
  }
  problems.checkKeys(field, RANGE_KEYS)
  if (field.keys().length === 0) field.fail('An empty "expect" tests nothing', 'Give "min", "max" or both.')
  const [min, max] = [field.get('min')?.integer() ?? 0, field.get('max')?.integer() ?? Infinity]
  return min <= max ? { min, max } : field.fail('"min" is more than "max"')
}

/** What the option `strict` expects of an override that has no key `expect`. */
export function impliedRange(entry: Field): Range {
  entry
    .get('per')
    ?.fail(
      'With the option strict, a mapping with "per" must say how many requests it expects',
      'Add expect: with a number, { min, max } or false.',
      'key',
    )
  const count = entry.get('times')?.integer(1) ?? entry.get('responses')?.items().length ?? 1
  return { min: count, max: count }
}
