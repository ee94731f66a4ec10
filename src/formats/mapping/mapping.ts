import { andThen } from '../../basics/maybe-async'
import type { Exchange } from '../../engine/exchange'
import type { Answer, Route, RouteMeta } from '../../engine/route'
import type { Field } from '../../load/field'
import { onDemand } from '../../load/on-demand'
import { adviceToIgnore } from '../matching/advice'
import type { MappingContext } from './context'
import { compileCounter } from './counter'
import { isAsRecorded, testChecks } from './exact'
import { MAPPING_HINTS } from './key-hints'
import { ANSWER_KEYS, EFFECT_KEYS, MAPPING_KEYS } from './keys'
import { compileParsing } from './parsing'
import { compileRequest } from './request'
import { compileResponse } from './response'
import { compileChanges, stateChecks } from './state'
import { Hit } from './template-data'

const stepsFormat = onDemand(() => import('../steps'))
const effectsModule = onDemand(() => import('./effects'))

interface Responder extends Pick<Route, 'mayDecline' | 'transport' | 'advice'>, RouteMeta {
  /** `turn` counts the earlier hits. */
  respond(hit: Hit, turn: number): Answer
}

export function compileMapping(entry: Field, fileContext: MappingContext): Route {
  const { problems } = fileContext
  problems.checkKeys(entry, MAPPING_KEYS, MAPPING_HINTS)
  const parsing = entry.get('parsing')
  const withParsers = parsing
    ? { ...fileContext, parsers: compileParsing(parsing, fileContext.parsers, problems) }
    : fileContext
  const effects = EFFECT_KEYS.some((key) => entry.child(key))
    ? effectsModule().compileEffects(entry, withParsers)
    : undefined
  const context = effects?.context ?? withParsers

  const { label, target, checks, params, claimsAssets } = compileRequest(
    entry.get('request') ?? (context.isWhole ? entry.withValue({}) : undefined),
    entry.get('exact')?.boolean() ? { ...context, isExact: true } : context,
  )
  const { respond, mayDecline, transport, advice, branches, fixedReplies, isRefusal }: Responder = problems.attempt(
    () => compileResponder(entry, context),
  ) ?? { respond: () => undefined }
  const isRecorded = isAsRecorded(entry.raw)
  const changes = problems.attempt(() => compileChanges(entry.get('set'), context))
  const hitOf = (exchange: Exchange): Hit => new Hit(exchange, params, context.parsers)
  const { counter, checks: countChecks } = compileCounter(entry, context, hitOf)
  const answer = (hit: Hit, turn: number, count: { hits: number } | undefined): Answer => {
    const values = changes?.(hit)
    const undoChanges = values && hit.exchange.session.setState(values)
    const result = respond(hit, turn)
    if (!mayDecline) return result
    // A pipeline that gives no answer was no match after all.
    return andThen(result, (reply) => {
      if (!reply && count) count.hits--
      if (!reply) undoChanges?.()
      return reply
    })
  }

  return {
    label: entry.get('name')?.text() ?? label,
    location: () => entry.location(),
    target,
    mayDecline,
    transport,
    claimsAssets,
    advice: isRecorded ? adviceToIgnore : advice,
    meta: { isRecorded, isRefusal, branches, fixedReplies },
    checks: [...checks, ...testChecks(entry), ...stateChecks(entry, context, hitOf), ...countChecks],
    respond: (exchange) => {
      const hit = hitOf(exchange)
      const refusal = effects?.guard?.refusal(hit)
      if (refusal) return refusal
      const count = counter?.(hit)
      const turn = count ? count.hits++ : 0
      return effects ? effects.run(hit, (next) => answer(next, turn, count)) : answer(hit, turn, count)
    },
  }
}

function compileResponder(entry: Field, context: MappingContext): Responder {
  const [key, second] = ANSWER_KEYS.filter((name) => entry.get(name))
  if (second) entry.require(second).fail(`"${key}" and "${second}" cannot both be given`, 'Keep one of them.')
  if (key === 'steps') {
    const { run, branches, advice } = stepsFormat().compileSteps(entry.require(key), context)
    return { respond: (hit) => run(hit.exchange, hit.params), branches, advice, mayDecline: true }
  }
  const fields = key === 'responses' ? entry.require(key).items() : [entry.get('response')]
  if (fields.length === 0) entry.require('responses').fail('"responses" needs at least one response')
  const responses = context.problems.each(fields, (field) => compileResponse(field, context))
  return {
    respond: (hit, turn) => responses[Math.min(turn, responses.length - 1)]!.render(hit),
    transport:
      responses.some(({ mayStream }) => mayStream) ||
      fields.some((field) => field?.get('events') ?? field?.get('chunks'))
        ? 'stream'
        : undefined,
    isRefusal: fields.every(refuses),
    fixedReplies: () => responses.flatMap(({ fixed }) => fixed?.() ?? []),
  }
}

function refuses(response: Field | undefined): boolean {
  if (!response?.isMap) return false
  return (
    Boolean(response.get('fault')) ||
    response.get('passthrough')?.raw === true ||
    /^[345]\d\d/.test(response.get('status')?.textOrJson() ?? '')
  )
}
