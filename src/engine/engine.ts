import { formatLine, messageOf, MockError } from '../basics/errors'
import type { Limits } from '../basics/limits'
import { Exchange, type Network, type OutgoingRequest, type Services } from './exchange'
import { Layer, type MockSet } from './layer'
import { forbidsBody, type HttpReply, type Reply } from './reply'
import { RequestView } from './request-view'
import type { Landmark, Route } from './route'
import { Session } from './session'

export interface EngineSettings {
  seed: number
  limits: Limits
  network: Network
}

/** Turns a request into a reply. It knows no format and no host. */
export class Engine {
  /** How often each route and branch was hit, across resets. */
  readonly hits = new WeakMap<Landmark, number>()
  readonly services: Services
  readonly base: Layer
  onOverride?: (routes: readonly Route[]) => void

  constructor(
    source: MockSet | Promise<MockSet>,
    private readonly settings: EngineSettings,
  ) {
    this.base = new Layer(source)
    this.services = {
      network: settings.network,
      call: (request, from) => this.#call(request, from),
      visit: (landmark) => void this.hits.set(landmark, (this.hits.get(landmark) ?? 0) + 1),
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
    return session
  }

  /** Puts a source in front of all else, for the rest of `session`. */
  override(session: Session, source: MockSet | Promise<MockSet>): void {
    const layer = new Layer(source, (set) => {
      session.setState(set.state)
      fillState(session, set)
      this.onOverride?.(set.routes)
    })
    session.overrides = [layer, ...session.overrides]
  }

  routes(session: Session): Route[] {
    return [...session.overrides, this.base].flatMap((layer) => layer.set.routes)
  }

  /** The reply of the first route that matches and responds. The caller waits out its delay. */
  async answer(exchange: Exchange, isEligible?: (route: Route) => boolean): Promise<Reply | undefined> {
    const layers = [...exchange.session.overrides, this.base]
    for (const { pending } of layers) if (pending) await pending
    try {
      for (const { router } of layers) {
        for (const route of router.candidates(exchange)) {
          if (isEligible && !isEligible(route)) continue
          exchange.route = route
          if (!route.checks.every((check) => check.test(exchange))) continue
          const result = route.respond(exchange)
          const reply = result instanceof Promise ? await result : result
          if (reply) return this.#accept(exchange, route, reply)
          ;(exchange.declined ??= new Map()).set(route, exchange.trace ?? [])
          exchange.trace = undefined
        }
        exchange.route = undefined
      }
      return undefined
    } catch (error) {
      throw failureOf(exchange, error)
    }
  }

  #accept(exchange: Exchange, route: Route, reply: Reply): Reply {
    this.services.visit(route)
    exchange.request.release()
    if (!exchange.tracesSteps) exchange.trace = undefined
    if (reply.kind) return reply
    exchange.status = reply.status
    return forbidsBody(exchange.request.method, reply.status) ? { ...reply, body: undefined } : reply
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
  session.setState({ ...defaultState, ...state, ...session.state })
}

function failureOf({ request, route }: Exchange, cause: unknown): MockError {
  const mock = route ? `\n\nMock: ${formatLine(route.location())}  ${route.label}` : ''
  return new MockError(`${messageOf(cause)}${mock}\nRequest: ${request.method} ${request.url.href}`, { cause })
}
