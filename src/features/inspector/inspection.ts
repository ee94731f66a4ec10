import { formatLine } from '../../basics/errors'
import { stringifyJson } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import type { Exchange } from '../../engine/exchange'
import { nearMissReport } from '../../engine/near-miss'
import { maskerOf } from '../../engine/secrets/mask'
import type { MockInstance } from '../../instance/mock-instance'
import { shownMessage, shownText } from './bodies'
import type { Detail, Inspected, Overview, Row } from './protocol'
import { replies, reports } from './replies'
import { mappingFor } from './suggestion'

/** What is costly to find out, and does not change. */
type Facts = Pick<Row, 'id' | 'url' | 'source'>

/** Reads an instance for the inspector. The instance must have been given to `keepReplies`. */
export class Inspection implements Inspected {
  readonly #facts = new WeakMap<Exchange, Facts>()
  #lastId = 0

  constructor(
    private readonly current: () => MockInstance,
    /** Told when the choice of scenarios may have changed. */
    private readonly onChange?: (isReset: boolean) => void,
  ) {}

  async overview(filter: string, limit: number): Promise<Overview> {
    const { engine, scope } = this.current()
    const { journal, scenario, state } = scope.session
    const { entries } = journal
    const words = filter.toLowerCase().split(/\s+/).filter(Boolean)
    const passes = (exchange: Exchange): boolean => {
      const { method, url, status = '', outcome, source = '' } = this.#rowOf(exchange)
      const text = `${method} ${url} ${status} ${outcome} ${source}`.toLowerCase()
      return words.every((word) => text.includes(word))
    }
    const found = words.length === 0 ? entries : entries.filter(passes)
    const described = new Map(
      engine
        .scenarios(scope.session)
        .toReversed()
        .map(({ name, description }) => [name, description]),
    )
    return {
      rows: found
        .slice(Math.max(0, found.length - limit))
        .map((exchange) => this.#rowOf(exchange))
        .reverse(),
      found: found.length,
      total: entries.length,
      unmatched: entries.filter((exchange) => /unmatched|failed/.test(outcomeOf(exchange))).length,
      scenarios: [...new Set(engine.scenarios(scope.session).map(({ name }) => name))].map((name) => ({
        name,
        description: described.get(name),
        isChosen: scenario?.names.includes(name) ?? false,
      })),
      state: shownText(stringifyJson(state), 'application/json', engine.services.secrets),
    }
  }

  async detail(id: number): Promise<Detail | undefined> {
    const instance = this.current()
    const { session } = instance.scope
    const exchange = session.journal.entries.findLast((each) => this.#facts.get(each)?.id === id)
    if (!exchange) return undefined
    const { request, route, services } = exchange
    const reply = replies.get(exchange)
    const mask = maskerOf([exchange], services.secrets)
    const row = this.#rowOf(exchange)
    const isUnmatched = row.outcome === 'unmatched'
    const detail = {
      ...row,
      mapping: route && mask(route.label),
      request: shownMessage(request.headerList, request.bytes, services.secrets, mask),
      response: reply && !reply.kind ? shownMessage(reply.headers, reply.body, services.secrets, mask) : undefined,
      report:
        reports.get(exchange) ??
        (isUnmatched ? nearMissReport([{ exchange, routes: instance.engine.routes(session) }]) : undefined),
      suggestion: isUnmatched ? mappingFor(request, instance.engine.base.set, mask) : undefined,
    }
    request.release()
    return detail
  }

  async choose(names: string[]): Promise<void> {
    this.current().scenario(...names)
    this.onChange?.(false)
  }

  async reset(): Promise<void> {
    this.current().reset()
    this.onChange?.(true)
  }

  #rowOf(exchange: Exchange): Row {
    const { request, route, status, services } = exchange
    const facts = getOrCreate(this.#facts, exchange, (): Facts => {
      const url = maskerOf([exchange], services.secrets)(request.href)
      request.release()
      return { id: ++this.#lastId, url }
    })
    if (route && exchange.isDecided) facts.source ??= formatLine(route.location())
    return { ...facts, method: request.method, status, outcome: outcomeOf(exchange) }
  }
}

function outcomeOf(exchange: Exchange): Row['outcome'] {
  const { isDecided, route, status } = exchange
  const reply = replies.get(exchange)
  if (!isDecided || reply?.delay === Infinity) return 'pending'
  if (!route) return status === undefined ? 'unmatched' : 'answered'
  if (reports.has(exchange)) return 'failed'
  return reply?.kind === 'passthrough' ? 'passed' : reply?.kind ? 'broken' : 'answered'
}
