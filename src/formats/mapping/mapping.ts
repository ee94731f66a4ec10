import { jsonText, own } from '../../basics/json'
import { valueCheck, type Check } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { Reply } from '../../engine/reply'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { onDemand } from '../../load/on-demand'
import type { MappingContext } from './context'
import { compileJsonTemplate } from './json-template'
import { MAPPING_HINTS } from './key-hints'
import { ANSWER_KEYS, MAPPING_KEYS } from './keys'
import { ABSENT, compileMatcher } from './matcher'
import { compileParsing } from './parsing'
import { compileRequest } from './request'
import { compileResponse } from './response'
import { Hit } from './template-data'

const stepsFormat = onDemand(() => import('../steps'))

interface Answer extends Pick<Route, 'branches' | 'mayDecline' | 'fixedReplies'> {
  /** `turn` counts the earlier hits. */
  respond(hit: Hit, turn: number): ReturnType<Route['respond']>
}

export function compileMapping(entry: Field, fileContext: MappingContext): Route {
  const { problems } = fileContext
  problems.checkKeys(entry, MAPPING_KEYS, MAPPING_HINTS)
  const parsing = entry.get('parsing')
  const context = parsing
    ? { ...fileContext, parsers: compileParsing(parsing, fileContext.parsers, problems) }
    : fileContext

  const { label, shape, checks, params, claimsAssets } = compileRequest(
    entry.get('request'),
    entry.get('exact')?.boolean() ? { ...context, isExact: true } : context,
  )
  const { respond, ...traits } = problems.attempt(() => compileAnswer(entry, context)) ?? {
    respond: (): undefined => {},
  }
  const set = entry.get('set')
  const changes = problems.attempt(() => (set?.keys().length ? compileJsonTemplate(set, context).render : undefined))
  const times = problems.attempt(() => entry.get('times')?.integer(1))
  const counter = ({ session }: Exchange): { hits: number } => session.slot(entry, () => ({ hits: 0 }))
  const counts = times !== undefined || entry.child('responses') !== undefined

  return {
    ...traits,
    label: entry.get('name')?.text() ?? label,
    location: () => entry.location(),
    shape,
    claimsAssets,
    checks: [...checks, ...stateChecks(entry, context), ...(times === undefined ? [] : [timesCheck(times, counter)])],
    respond: (exchange) => {
      const { session } = exchange
      const hit = new Hit(exchange, params, context.parsers)
      const turn = counts ? counter(exchange).hits++ : 0
      const values = changes?.(hit) as typeof session.state | undefined
      const undoChanges = values && session.setState(values)
      const result = respond(hit, turn)
      if (!traits.mayDecline) return result
      // A pipeline that gives no answer was no match after all.
      const settle = (reply: Reply | undefined): Reply | undefined => {
        if (!reply && counts) counter(exchange).hits--
        if (!reply) undoChanges?.()
        return reply
      }
      return result instanceof Promise ? result.then(settle) : settle(result)
    },
  }
}

function compileAnswer(entry: Field, context: MappingContext): Answer {
  const [key, second] = ANSWER_KEYS.filter((name) => entry.get(name))
  if (second) entry.require(second).fail(`"${key}" and "${second}" cannot both be given`, 'Keep one of them.')
  if (key === 'steps') {
    const { run, branches } = stepsFormat().compileSteps(entry.require(key), context)
    return { respond: (hit) => run(hit.exchange, hit.params), branches, mayDecline: true }
  }
  const fields = key === 'responses' ? entry.require(key).items() : [entry.get('response')]
  if (fields.length === 0) entry.require('responses').fail('"responses" needs at least one response')
  const responses = context.problems.each(fields, (field) => compileResponse(field, context))
  return {
    respond: (hit, turn) => responses[Math.min(turn, responses.length - 1)]!.render(hit),
    fixedReplies: () => responses.flatMap(({ fixed }) => fixed?.() ?? []),
  }
}

export function stateChecks(entry: Field, { problems }: MappingContext): Check[] {
  return problems.each(entry.get('when')?.entries(), (field) => {
    const read = ({ session }: Exchange): string[] => {
      const value = own(session.state, field.name) ?? null
      return value === null ? [] : [jsonText(value)]
    }
    return valueCheck(
      { name: `state.${field.name}`, distance: 0.9, read },
      field.isNull ? ABSENT : compileMatcher(field, problems),
    )
  })
}

function timesCheck(times: number, counter: (exchange: Exchange) => { hits: number }): Check {
  const detail = `used up: it answers ${times === 1 ? 'once' : `${times} times`}. Raise "times", or add a mapping after it`
  return {
    name: 'times',
    test: (exchange) => counter(exchange).hits < times,
    explain: () => [{ name: 'times', distance: 0.5, detail }],
  }
}
