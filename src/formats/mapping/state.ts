import { jsonText, own, parseJson, type JsonObject } from '../../basics/json'
import { spelledAs } from '../../basics/spelling'
import { valueCheck, type Check } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { Field } from '../../load/field'
import type { MappingContext } from './context'
import { compileJsonText, compileText } from './json-template'
import { ABSENT, compileMatcher } from './matcher'
import { renderInCheck, type Hit } from './template-data'

/** What `set` writes. Its names are templates too. */
export function compileChanges(
  set: Field | undefined,
  context: MappingContext,
): ((hit: Hit) => JsonObject) | undefined {
  const changes = context.problems.each(set?.entries(), (entry) => ({
    name: compileText(entry.name, entry, context),
    value: compileJsonText(entry, context),
  }))
  if (changes.length === 0) return undefined
  return (hit) => {
    const text = `{${changes.map(({ name, value }) => `${JSON.stringify(name.render(hit))}:${value.render(hit)}`).join()}}`
    return spelledAs(parseJson(text, Infinity) as JsonObject, text)
  }
}

/** The checks of `when`. */
export function stateChecks(entry: Field, context: MappingContext, hitOf: (exchange: Exchange) => Hit): Check[] {
  return context.problems.each(entry.get('when')?.entries(), (field) => {
    const name = compileText(field.name, field, context)
    const read = (exchange: Exchange): string[] => {
      const value = own(exchange.session.state, name.fixed?.() ?? renderInCheck(name, hitOf(exchange))) ?? null
      return value === null ? [] : [jsonText(value)]
    }
    const matcher = field.isNull ? ABSENT : compileMatcher(field, context)
    const check = valueCheck({ name: `state.${field.name}`, reads: 'state', distance: 0.9, read }, matcher)
    // Under another path, the same template names other state.
    return name.fixed ? check : { name: check.name, reads: check.reads, test: check.test, explain: check.explain }
  })
}
