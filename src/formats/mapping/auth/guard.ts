import { jsonText, parseJson, type JsonObject } from '../../../basics/json'
import type { Answer } from '../../../engine/route'
import type { Field } from '../../../load/field'
import { withItemsOfLists } from '../../store/items'
import type { MappingContext } from '../context'
import { compileJsonText, holdsTemplate } from '../json-template'
import { ABSENT, compileMatchers } from '../matcher'
import type { Hit } from '../template-data'
import type { Guard } from './guard-loader'
import { referToAuthority } from './lookup'

interface Condition {
  isTemplate: boolean
  holds(user: JsonObject, hit: Hit): boolean
}

export function guardOf(field: Field, context: MappingContext): Guard {
  const authorityIn = referToAuthority(field, context)
  const all = context.problems.each(field.isMap ? field.entries() : [], (entry) => compileCondition(entry, context))
  const fixed = all.filter(({ isTemplate }) => !isTemplate)
  const verdict = (hit: Hit, conditions: readonly Condition[]): 'unauthorized' | 'forbidden' | undefined => {
    const identity = authorityIn(hit.exchange.session).identify(hit.exchange)
    if (!identity) return 'unauthorized'
    const { user } = identity
    return user && conditions.every(({ holds }) => holds(user.stored, hit)) ? undefined : 'forbidden'
  }
  const refusalBy =
    (conditions: readonly Condition[]) =>
    (hit: Hit): Answer => {
      const kind = verdict(hit, conditions)
      return kind && authorityIn(hit.exchange.session).refusals[kind](hit)
    }
  return { allows: (hit) => !verdict(hit, all), refusal: refusalBy(all), refusalBeforeItem: refusalBy(fixed) }
}

function compileCondition(field: Field, context: MappingContext): Condition {
  const valuesOf = (user: JsonObject): string[] =>
    withItemsOfLists(user, field.name).flatMap((value) => (value === null ? [] : jsonText(value)))
  if (!holdsTemplate(field.raw)) {
    const matcher = field.isNull ? ABSENT : compileMatchers(field, context)
    return { isTemplate: false, holds: (user) => matcher.test(valuesOf(user)) }
  }
  if (field.isMap || field.isList)
    field.fail('A template cannot stand inside a matcher', `Write ${field.name}: '{{...}}'.`)
  // Its value may come from the request, so it is compared as text, and is never a regex.
  const { render } = compileJsonText(field, context)
  return {
    isTemplate: true,
    holds: (user, hit) => {
      const wanted = parseJson(render(hit), Infinity) ?? null
      return wanted !== null && valuesOf(user).includes(jsonText(wanted))
    },
  }
}
