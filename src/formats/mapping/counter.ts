import { getOrCreate } from '../../basics/once'
import type { Check } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { Field } from '../../load/field'
import type { MappingContext } from './context'
import { compileText } from './json-template'
import { renderInCheck, type Hit } from './template-data'

interface Count {
  hits: number
}

/** Counts a mapping's hits where `times` or `responses` needs that, apart for each value of `per`. */
export function compileCounter(
  entry: Field,
  context: MappingContext,
  hitOf: (exchange: Exchange) => Hit,
): { counter?(hit: Hit): Count; checks: Check[] } {
  const { problems } = context
  const times = problems.attempt(() => entry.get('times')?.integer(1))
  const perField = entry.get('per')
  const per = perField && problems.attempt(() => compileText(perField.text(), perField, context))
  const counts = times !== undefined || entry.child('responses') !== undefined
  if (per && (per.fixed || !counts))
    problems.warn(() =>
      perField.problem(
        '"per" has no effect',
        'Give it a template such as "{{params.id}}", beside "times" or "responses".',
      ),
    )
  if (!counts) return { checks: [] }

  const countsOf = ({ session }: Exchange): Map<string, Count> => session.slot(entry, () => new Map())
  const counter = (hit: Hit): Count => getOrCreate(countsOf(hit.exchange), per?.render(hit) ?? '', () => ({ hits: 0 }))
  if (times === undefined) return { counter, checks: [] }

  const keyOf = (exchange: Exchange): string => (per ? renderInCheck(per, hitOf(exchange)) : '')
  const explain: Check['explain'] = (exchange) => {
    const often = `${times === 1 ? 'once' : `${times} times`}${per ? ` for ${JSON.stringify(keyOf(exchange))}` : ''}`
    return [
      {
        name: 'times',
        distance: 0.5,
        detail: `used up: it answers ${often}. Raise "times", or add a mapping after it`,
      },
    ]
  }
  const test: Check['test'] = (exchange) => (countsOf(exchange).get(keyOf(exchange))?.hits ?? 0) < times
  return { counter, checks: [{ name: 'times', reads: 'hits', test, explain }] }
}
