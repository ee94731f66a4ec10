import { andThen } from '../../basics/maybe-async'
import { getOrCreate } from '../../basics/once'
import { passesAll } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { Answer, Route } from '../../engine/route'
import { Search } from '../../engine/router'
import type { Session } from '../../engine/session'
import type { MappingContext } from '../../formats/mapping/context'
import { isInlineOverride } from '../../formats/mapping/inline-override'
import { reportError } from '../../instance/failures'
import type { Feature, FeatureFactory, FeatureSetup, Occasion } from '../../instance/feature'
import type { MockInstance } from '../../instance/mock-instance'
import { Field } from '../../load/field'
import { impliedRange, statedRange, type Expectation } from './expectation'
import { reportOf } from './report'
import { Tally } from './tally'

/** The key `expect` and the option `strict`: a mapping that is hit too seldom or too often fails the test. */
export const expectations: FeatureFactory = (setup) => new Expectations(setup)

class Expectations implements Feature {
  #instance!: MockInstance
  readonly #tallies = new WeakMap<Session, Tally>()
  /** Where there are any. Elsewhere no route is looked at, since that would compile those that are deferred. */
  readonly #has = { overrides: false, files: false }
  #stopWatchingExit?: () => void

  constructor(private readonly setup: FeatureSetup) {}

  aroundMapping(entry: Field, context: MappingContext, next: (context: MappingContext) => Route[]): Route[] {
    const { isOverride = false, problems } = context
    const isStrict = this.setup.options.strict && isInlineOverride(entry, context)
    const stated = entry.get('expect')
    if (!isStrict && !stated) return next(context)
    const routes = next(isStrict ? strictContext(entry, context) : context)
    const range = problems.attempt(() => (stated ? statedRange(stated, context) : impliedRange(entry)))
    if (!range) return routes
    const expectation: Expectation = { ...range, routes, isOverride, isNew: isOverride }
    this.#has[isOverride ? 'overrides' : 'files'] = true
    return routes.map((route) => ({
      ...route,
      // A request beyond `times` is one too many, and must not pass on to a file's mapping unseen.
      checks: stated ? route.checks : route.checks.filter(({ reads }) => reads !== 'hits'),
      mayDecline: route.mayDecline || range.max < Infinity,
      meta: { ...route.meta, expectation },
      respond: (exchange) => this.#respond(route, expectation, exchange),
    }))
  }

  attach(instance: MockInstance): void {
    this.#instance = instance
    const { emitter } = instance
    emitter.on('reset', (ended) => this.#carryOver(ended, instance.scope.session))
    emitter.on('change', () => this.#noteChange())
    emitter.on('close', () => {
      this.#stopWatchingExit?.()
      for (const failure of this.findFailures(instance.scope.session, 'close'))
        emitter.emit('failure', failure, undefined)
    })
  }

  findFailures(session: Session, occasion: Occasion): Error[] {
    if (!this.#has.overrides && !this.#has.files) return []
    const tally = this.#tallyOf(session)
    this.#enter(session, tally)
    const isPartial = occasion === 'close' || (occasion === 'test' && tally.isPartial)
    const failures = [...tally.scores].flatMap(([expectation, score]) => {
      const { min, max, isNew } = expectation
      const { hits, reportedAt } = score
      if (occasion !== 'verify') expectation.isNew = false
      if ((hits >= min && hits <= max) || hits === reportedAt || (isPartial && hits === 0 && !isNew)) return []
      score.reportedAt = hits
      return reportError(reportOf(expectation, score))
    })
    tally.isChecked = true
    // A runner resets next, and the test after that owes all.
    if (occasion === 'test') this.#tallies.delete(session)
    if (occasion === 'isolate') this.#tallyOf(this.#instance.scope.session).isPartial = true
    return failures
  }

  #respond(route: Route, expectation: Expectation, exchange: Exchange): Answer {
    const turns = turnsOf(expectation, exchange)
    // A request that nothing else expects is answered all the same, and fails the test at its end.
    if (turns.taken >= expectation.max && this.#hasTaker(expectation, exchange)) return undefined
    turns.taken++
    const count = (): void => this.#tallyOf(exchange.session).count(expectation, exchange)
    if (!route.mayDecline) return (count(), route.respond(exchange))
    return andThen(route.respond(exchange), (reply) => (reply ? count() : turns.taken--, reply))
  }

  /** Whether a later mapping still expects this request. A file's mapping does not relieve an override. */
  #hasTaker(full: Expectation, exchange: Exchange): boolean {
    const search = new Search(this.#instance.engine.routers(exchange.session), exchange)
    for (let route; (route = search.next());) {
      const other = route.meta?.expectation
      if (!other || other.isOverride !== full.isOverride || exchange.declined?.has(route)) continue
      if (turnsOf(other, exchange).taken < other.max && passesAll(route.checks, exchange)) return true
    }
    return false
  }

  #tallyOf(session: Session): Tally {
    return getOrCreate(this.#tallies, session, () => new Tally())
  }

  /** Adds those that have not been hit. */
  #enter(session: Session, tally: Tally): void {
    const { files, overrides } = this.#has
    const layers = session.layers.slice(0, files ? undefined : overrides ? -1 : 0)
    for (const { set } of layers.toReversed())
      for (const { meta } of set.routes) if (meta?.expectation) tally.scoreOf(meta.expectation, session.journal)
  }

  #carryOver(ended: Session, next: Session): void {
    const tally = this.#tallies.get(ended)
    if (!tally) return
    if (tally.isChecked) return void this.#tallies.set(next, new Tally(true))
    this.#enter(ended, tally)
    this.#tallies.set(next, tally)
  }

  #noteChange(): void {
    this.#tallyOf(this.#instance.scope.session).isChecked = false
    // Where no runner ends the test, closing the instance gets its failures printed.
    if (this.#has.overrides) this.#stopWatchingExit ??= this.setup.platform.atExit?.(this.#instance.close)
  }
}

/** Whose turn it is starts afresh at a reset, as `times` does. */
function turnsOf(expectation: Expectation, { session }: Exchange): { taken: number } {
  return session.slot(expectation, () => ({ taken: 0 }))
}

function strictContext(entry: Field, context: MappingContext): MappingContext {
  return {
    ...context,
    hasLiteralValues: new Field(entry.document).get('literal')?.boolean() ?? true,
    isUndefinedAbsent: true,
    isWhole: entry.get('exact')?.boolean() ?? true,
  }
}
