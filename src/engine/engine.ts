import { formatLine, messageOf, type MockError } from '../basics/errors'
import type { Limits } from '../basics/limits'
import { andThen, type MaybeAsync } from '../basics/maybe-async'
import { spelledLike } from '../basics/spelling'
import { passesAll } from './check'
import { Exchange, type OutgoingRequest, type Services } from './exchange'
import { Layer, type MockSet } from './layer'
import { forbidsBody, withoutBody, type HttpReply, type Reply } from './reply'
import { RequestView } from './request-view'
import type { Answer, Route } from './route'
import { Search, type Router } from './router'
import { combined, scenariosNamed, type Choice, type Scenario } from './scenario'
import { maskedError } from './secrets/mask'
import { Session } from './session'

/** The points at which the engine lets others take part in an answer. */
export interface RouteHooks {
  /** Runs once the sources have loaded. No route is tried until its promise has settled. */
  beforeRoutes?(exchange: Exchange): Promise<void> | undefined
  /** Whether to pass over a route that has matched. */
  skipsRoute?(route: Route, exchange: Exchange): boolean
  /** Sees each HTTP reply before it counts. It may replace the reply, or throw to fail the request. */
  onReply?(exchange: Exchange, reply: HttpReply): MaybeAsync<HttpReply>
}

export interface EngineSettings extends Omit<Services, 'call' | 'matches'> {
  limits: Limits
  /** The scenarios that each session begins in. */
  scenario: readonly string[]
  hooks: readonly RouteHooks[]
  /** Told of each override once it has loaded. */
  onOverride(set: MockSet): void
}

export type RouteFilter = (route: Route) => boolean

/** Turns a request into a reply. It knows no format, no feature and no host. */
export class Engine {
  readonly services: Services
  readonly base: Layer
  readonly #hooks: readonly RouteHooks[]
  readonly #preparers: readonly RouteHooks[]

  constructor(
    source: MaybeAsync<MockSet>,
    private readonly settings: EngineSettings,
  ) {
    this.base = new Layer(source)
    this.services = {
      ...settings,
      call: (request, from) => this.#call(request, from),
      matches: (exchange) => this.#matches(exchange),
    }
    this.#hooks = settings.hooks.filter(({ skipsRoute, onReply }) => skipsRoute ?? onReply)
    this.#preparers = settings.hooks.filter(({ beforeRoutes }) => beforeRoutes)
  }

  newSession(base: readonly Layer[] = [this.base]): Session {
    const session = new Session(base, this.settings.seed, this.settings.limits.journalEntries)
    for (const layer of base) {
      fillState(session, layer.set)
      layer.pending?.then(
        () => (fillState(session, layer.set), fillCollections(session, layer.set)),
        () => {},
      )
    }
    for (const { set, pending } of base.toReversed()) if (!pending) fillCollections(session, set)
    if (this.settings.scenario.length > 0) this.choose(session, this.settings.scenario)
    return session
  }

  scenarios(session: Session): Scenario[] {
    return session.layers.flatMap(({ set }) => set.scenarios ?? [])
  }

  /** Puts these scenarios in front of all else, in place of those that were chosen before. */
  choose(session: Session, names: readonly string[]): void {
    const earlier = session.scenario
    const loading = session.layers.flatMap((layer) => (layer !== earlier?.layer && layer.pending) || [])
    let scenarios: Scenario[] = []
    const find = (): MockSet => combined((scenarios = scenariosNamed(names, this.scenarios(session))))
    const source = loading.length > 0 ? Promise.all(loading).then(find) : find()
    earlier?.undo?.()
    if (earlier) session.overrides.remove(earlier.layer)
    const choice: Partial<Choice> = { names: [...new Set(names)] }
    session.scenario = choice as Choice
    choice.layer = new Layer(source, (set) => {
      // Another may have been chosen while a source was loading.
      if (session.scenario !== choice) return
      const undos = [session.setState(set.state), ...fillCollections(session, set)]
      choice.undo = () => undos.toReversed().forEach((undo) => undo())
      choice.delay = scenarios.find(({ delay }) => delay)?.delay
      fillState(session, set)
      for (const scenario of scenarios) this.services.noteHit(scenario)
    })
    if (names.length > 0) session.overrides.add(choice.layer)
  }

  /** Puts a source in front of all else, for the rest of `session`. */
  override(session: Session, source: MockSet | Promise<MockSet>): void {
    const layer = new Layer(source, (set) => {
      session.setState(set.state)
      fillState(session, set)
      fillCollections(session, set)
      this.settings.onOverride(set)
    })
    session.overrides.add(layer)
  }

  /** All of them, for a report. To answer a request, ask the routers. */
  routes(session: Session): Route[] {
    return session.layers.flatMap((layer) => layer.set.routes)
  }

  /** In the order in which they are tried. While a source is loading, they hold what has arrived. */
  routers(session: Session): Router[] {
    const { overrides, base } = session
    if (overrides.isEmpty) return base.map(routerOf)
    return overrides.pending ? session.layers.map(routerOf) : [overrides.router, ...base.map(routerOf)]
  }

  /** Set until all sources of the session can answer. */
  pending(session: Session): Promise<void> | undefined {
    for (const { pending } of session.base) if (pending) return pending
    return session.overrides.pending
  }

  /**
   * The reply of the first route that matches and responds. The caller waits out its delay.
   * It is synchronous unless a source is still loading or a route has to wait.
   */
  answer(exchange: Exchange, isEligible?: RouteFilter): Answer {
    const pending = this.pending(exchange.session)
    if (pending) return pending.then(() => this.answer(exchange, isEligible))
    return this.#prepared(exchange, isEligible, 0)
  }

  #prepared(exchange: Exchange, isEligible: RouteFilter | undefined, index: number): Answer {
    const hooks = this.#preparers[index]
    if (!hooks) return this.#tryInTurn(exchange, new Search(this.routers(exchange.session), exchange), isEligible)
    const preparing = hooks.beforeRoutes!(exchange)
    if (!preparing) return this.#prepared(exchange, isEligible, index + 1)
    return preparing.then(() => this.#prepared(exchange, isEligible, index + 1))
  }

  /** Puts a reply that came from no route through the hooks. */
  async review(exchange: Exchange, reply: Reply): Promise<Reply> {
    try {
      return await this.#throughHooks(exchange, reply)
    } catch (error) {
      throw failureOf(exchange, error)
    }
  }

  #tryInTurn(exchange: Exchange, search: Search, isEligible?: RouteFilter): Answer {
    for (let next; (next = search.next());) {
      const route = next
      if (isEligible?.(route) === false) continue
      exchange.route = route
      let result: Answer
      try {
        if (!passesAll(route.checks, exchange)) continue
        const hasHooks = this.#hooks.length > 0
        if (hasHooks && this.#hooks.some((hooks) => hooks.skipsRoute?.(route, exchange))) continue
        result = route.respond(exchange)
        if (hasHooks) result = andThen(result, (reply) => reply && this.#throughHooks(exchange, reply))
      } catch (error) {
        throw failureOf(exchange, error)
      }
      search.lookAgain()
      if (result instanceof Promise) {
        return result.then(
          (reply) => this.#settle(exchange, route, reply) ?? this.#tryInTurn(exchange, search, isEligible),
          (error: unknown) => Promise.reject(failureOf(exchange, error)),
        )
      }
      const reply = this.#settle(exchange, route, result)
      if (reply) return reply
    }
    return (exchange.route = undefined)
  }

  #throughHooks(exchange: Exchange, given: Reply): MaybeAsync<Reply> {
    if (given.kind) return given
    return this.#hooks.reduce<MaybeAsync<HttpReply>>(
      (result, hooks) => andThen(result, (reply) => hooks.onReply?.(exchange, reply) ?? reply),
      given,
    )
  }

  #settle(exchange: Exchange, route: Route, reply: Reply | undefined): Reply | undefined {
    if (reply) return this.#accept(exchange, route, reply)
    exchange.declined ??= new Map()
    exchange.declined.set(route, exchange.trace ?? [])
    return (exchange.trace = undefined)
  }

  #accept(exchange: Exchange, route: Route, given: Reply): Reply {
    const { session, callers } = exchange
    const delay = callers ? undefined : session.scenario?.delay?.(session.random)
    const reply = delay === undefined ? given : { ...given, delay: Math.max(given.delay ?? 0, delay) }
    this.services.noteHit(route)
    if (!exchange.tracesSteps) exchange.trace = undefined
    if (reply.kind) return reply
    exchange.status = reply.status
    return session.journal.keep(
      exchange,
      forbidsBody(exchange.request.method, reply.status) ? withoutBody(reply) : reply,
    )
  }

  *#matches(exchange: Exchange): Generator<{ route: Route; place: number }> {
    const search = new Search(this.routers(exchange.session), exchange)
    for (let route; (route = search.next());)
      if (passesAll(route.checks, exchange)) yield { route, place: search.place }
  }

  async #call(request: OutgoingRequest, from: Exchange): Promise<HttpReply> {
    const view = await RequestView.read({ ...request, headers: new Headers(request.headers) }, this.settings.limits)
    const callers = [...(from.callers ?? []), from.route!]
    const exchange = new Exchange(view, from.session, from.services, callers)
    const reply = await this.answer(exchange, (route) => !callers.includes(route))
    if (reply?.delay) await exchange.wait(reply.delay)
    if (reply?.kind === 'network-error') throw new Error(`the mock for ${request.url} gave a network error`)
    return reply && !reply.kind ? reply : from.services.network(request)
  }
}

const routerOf = ({ router }: Layer): Router => router

function fillState(session: Session, { state, defaultState }: MockSet): void {
  session.setState(spelledLike({ ...defaultState, ...state, ...session.state }, defaultState, state, session.state))
}

function fillCollections(session: Session, { fills = [] }: MockSet): (() => void)[] {
  return fills.map((fill) => fill(session))
}

function failureOf(exchange: Exchange, cause: unknown): MockError {
  const { request, route } = exchange
  const mock = route ? `\n\nMock: ${formatLine(route.location())}  ${route.label}` : ''
  return maskedError(`${messageOf(cause)}${mock}\nRequest: ${request.method} ${request.href}`, cause, exchange)
}
