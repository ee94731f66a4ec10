import { formatLine, messageOf, type MockError } from '../basics/errors'
import type { Limits } from '../basics/limits'
import { spelledLike } from '../basics/spelling'
import { Exchange, type OutgoingRequest, type Services } from './exchange'
import { Layer, type MockSet } from './layer'
import { forbidsBody, withoutBody, type HttpReply, type Reply } from './reply'
import { RequestView } from './request-view'
import type { SourceItem, Route } from './route'
import { Search } from './router'
import { combined, scenariosNamed, type Choice, type Scenario } from './scenario'
import { maskedError } from './secrets/mask'
import { Session } from './session'

export interface EngineSettings extends Omit<Services, 'call' | 'visit'> {
  limits: Limits
  /** The scenarios that each session begins in. */
  scenario: readonly string[]
}

/** Turns a request into a reply. It knows no format and no host. */
export class Engine {
  /** How often each route and branch was hit, across resets. */
  readonly hits = new WeakMap<SourceItem, number>()
  readonly services: Services
  readonly base: Layer
  onOverride?: (set: MockSet) => void

  constructor(
    source: MockSet | Promise<MockSet>,
    private readonly settings: EngineSettings,
  ) {
    this.base = new Layer(source)
    this.services = {
      ...settings,
      call: (request, from) => this.#call(request, from),
      visit: (item) => void this.hits.set(item, (this.hits.get(item) ?? 0) + 1),
    }
  }

  newSession(): Session {
    const session = new Session(this.settings.seed, this.settings.limits.journalEntries)
    const { base } = this
    fillState(session, base.set)
    base.pending?.then(
      () => fillState(session, base.set),
      () => {},
    )
    if (this.settings.scenario.length > 0) this.choose(session, this.settings.scenario)
    return session
  }

  /** In the order in which they are tried. */
  layers(session: Session): Layer[] {
    return [...session.overrides.newestFirst, this.base]
  }

  scenarios(session: Session): Scenario[] {
    return this.layers(session).flatMap(({ set }) => set.scenarios ?? [])
  }

  /** Puts these scenarios in front of all else, in place of those that were chosen before. */
  choose(session: Session, names: readonly string[]): void {
    const earlier = session.scenario
    const loading = this.layers(session).flatMap((layer) => (layer !== earlier?.layer && layer.pending) || [])
    let scenarios: Scenario[] = []
    const find = (): MockSet => combined((scenarios = scenariosNamed(names, this.scenarios(session))))
    const source = loading.length > 0 ? Promise.all(loading).then(find) : find()
    earlier?.undoState?.()
    const choice: Partial<Choice> = { names: [...new Set(names)] }
    session.scenario = choice as Choice
    choice.layer = new Layer(source, (set) => {
      // Another may have been chosen while a source was loading.
      if (session.scenario !== choice) return
      choice.undoState = session.setState(set.state)
      choice.delay = scenarios.find(({ delay }) => delay)?.delay
      fillState(session, set)
      scenarios.forEach(this.services.visit)
    })
    if (earlier) session.overrides.remove(earlier.layer)
    if (names.length > 0) session.overrides.add(choice.layer)
  }

  /** Puts a source in front of all else, for the rest of `session`. */
  override(session: Session, source: MockSet | Promise<MockSet>): void {
    const layer = new Layer(source, (set) => {
      session.setState(set.state)
      fillState(session, set)
      this.onOverride?.(set)
    })
    session.overrides.add(layer)
  }

  routes(session: Session): Route[] {
    return this.layers(session).flatMap((layer) => layer.set.routes)
  }

  /**
   * The reply of the first route that matches and responds. The caller waits out its delay.
   * It is synchronous unless a source is still loading or a route has to wait.
   */
  answer(exchange: Exchange, isEligible?: (route: Route) => boolean): ReturnType<Route['respond']> {
    const { overrides } = exchange.session
    const pending = this.base.pending ?? overrides.pending
    if (pending) return pending.then(() => this.answer(exchange, isEligible))
    const routers = overrides.isEmpty ? [this.base.router] : [overrides.router, this.base.router]
    return this.#tryInTurn(exchange, new Search(routers, exchange), isEligible)
  }

  #tryInTurn(exchange: Exchange, search: Search, isEligible?: (route: Route) => boolean): ReturnType<Route['respond']> {
    for (let next; (next = search.next());) {
      const route = next
      if (isEligible?.(route) === false) continue
      exchange.route = route
      let result: ReturnType<Route['respond']>
      try {
        if (!route.checks.every((check) => check.test(exchange))) continue
        if (route.isRecorded && exchange.services.wantsRealAnswer(exchange)) continue
        result = route.respond(exchange)
        if (this.base.set.review && !route.isExempt) result = this.#reviewed(exchange, result)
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

  /** For an answer that came from no route. */
  async review<Given extends Reply>(exchange: Exchange, reply: Given): Promise<Given> {
    try {
      return (await this.#reviewed(exchange, reply)) as Given
    } catch (error) {
      throw failureOf(exchange, error)
    }
  }

  #reviewed(exchange: Exchange, result: ReturnType<Route['respond']>): ReturnType<Route['respond']> {
    if (result instanceof Promise) return result.then((reply) => this.#reviewed(exchange, reply))
    return !result || result.kind ? result : (this.base.set.review?.(exchange, result) ?? result)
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
    if (this.services.isInspected) exchange.reply = reply
    this.services.visit(route)
    if (!exchange.tracesSteps) exchange.trace = undefined
    if (reply.kind) return reply
    exchange.status = reply.status
    return forbidsBody(exchange.request.method, reply.status) ? withoutBody(reply) : reply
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

function fillState(session: Session, { state, defaultState }: MockSet): void {
  session.setState(spelledLike({ ...defaultState, ...state, ...session.state }, defaultState, state, session.state))
}

function failureOf(exchange: Exchange, cause: unknown): MockError {
  const { request, route } = exchange
  const mock = route ? `\n\nMock: ${formatLine(route.location())}  ${route.label}` : ''
  return maskedError(`${messageOf(cause)}${mock}\nRequest: ${request.method} ${request.href}`, cause, exchange)
}
