import { messageOf, MockError } from '../basics/errors'
import { LimitError } from '../basics/limits'
import { andThen, type MaybeAsync } from '../basics/maybe-async'
import type { RouteFilter } from '../engine/engine'
import type { Exchange, Network } from '../engine/exchange'
import { nearMissReport } from '../engine/near-miss'
import type { Reply } from '../engine/reply'
import { RequestView, type IncomingRequest } from '../engine/request-view'
import type { Answer, Route } from '../engine/route'
import type { Feature } from './feature'
import type { MockInstance, TestScope } from './mock-instance'

export interface LookupOptions {
  /** A browser's page or asset: only a mock that claims it answers, and it is never unmatched. */
  isAsset?: boolean
  /** Any mock may answer it, but if none does it is no concern of ours: neither unmatched nor in the journal. */
  isOptional?: boolean
  /** The caller asks on purpose, as `handle` does. The options `passthrough` and `onUnmatched` do not apply, and no test fails. */
  isDirect?: boolean
  /** If no feature answers, only these routes are asked. */
  only?: RouteFilter
  /** One for each instance, where the request was sent some time before it arrived. */
  scopes?: readonly TestScope[]
  /** The reply comes at once, whatever its delay. */
  skipsDelay?: boolean
  network?: Network
}

/** An instance, in the test that was running when the request arrived. */
interface Owner extends TestScope {
  instance: MockInstance
  exchange?: Exchange
}

const MOST_FAILURES_KEPT = 100

/** The search for the reply to one request, among some instances in turn. */
export class Lookup {
  /** Set by `findReply`. */
  request!: RequestView
  /** The client's own stream has failed, so the request was never whole. */
  hasUploadFailed = false
  /** Set by a feature that can say better than `nearMissReport` why nothing was found. */
  ownReport?: () => string
  readonly #owners: Owner[]
  #parts?: Lookup[]
  /** The one that was asked last, or the newest if none answered. */
  #current: Owner

  constructor(
    /** Newest first. */
    readonly instances: readonly MockInstance[],
    readonly options: LookupOptions = {},
    scopes: readonly TestScope[] = options.scopes ?? instances.map(({ scope }) => scope),
  ) {
    // Taken before any wait, so that a slow request stays with the test that sent it.
    this.#owners = scopes.map(({ session, failures, uploads }, index) => ({
      instance: instances[index]!,
      session,
      failures,
      uploads,
      exchange: undefined,
    }))
    this.#current = this.#owners[0]!
  }

  /** That of the instance which has answered, or else of the newest. */
  get exchange(): Exchange {
    return this.#exchangeOf(this.#current)
  }

  /** The reply of a mock after its delay, or else that of a feature's fallback. */
  findReply(incoming: IncomingRequest): Answer {
    return andThen(this.#readBody(incoming), (request) => {
      this.request = request
      const { instances } = this
      const wrappers =
        instances.length === 1 ? instances[0]!.wrappers : [...new Set(instances.flatMap(({ wrappers }) => wrappers))]
      return andThen(this.#through(wrappers, 0), (reply) => reply ?? this.#fallback())
    })
  }

  /** Asks each instance. With a filter, a request that no route takes leaves no trace in the journal. */
  ask(isEligible?: RouteFilter, start: number = 0): Answer {
    const owner = this.#owners[start]
    this.#current = owner ?? this.#owners[0]!
    if (!owner) return undefined
    return andThen(this.#askOne(owner, isEligible), (reply) => {
      if (!reply) return this.ask(isEligible, start + 1)
      const { gates } = owner.session
      if (gates.size === 0) return this.#afterDelay(owner, reply)
      return Promise.all([...gates].map((gate) => gate(owner.exchange!))).then(() => this.#afterDelay(owner, reply))
    })
  }

  /** Set until every instance can answer. */
  get pending(): Promise<unknown> | undefined {
    const loads = this.#owners.flatMap(({ instance, session }) => instance.engine.pending(session) ?? [])
    return loads.length > 0 ? Promise.all(loads).then(() => this.pending) : undefined
  }

  /** The routes whose checks pass, without running any. `place` rises in the order in which routes are tried. */
  *matches(): Generator<{ route: Route; place: number }> {
    let before = 0
    for (const { instance, session } of this.#owners) {
      for (const { route, place } of instance.engine.services.matches(instance.newExchange(this.request, session)))
        yield { route, place: before + place }
      for (const { routes } of instance.engine.routers(session)) before += routes.length
    }
  }

  /** Whether `test` holds for a route whose target has this request's origin, method and path. */
  hasRoute(test: RouteFilter): boolean {
    return this.#owners.some(({ instance, session }) =>
      instance.engine.routers(session).some((router) => router.someAt(this.request, test)),
    )
  }

  /** The routes that were loaded, or given to `use`, together with this one. */
  sourceOf(route: Route): readonly Route[] {
    const layers = this.#owners.flatMap(({ session }) => session.layers)
    return layers.find(({ set }) => set.routes.includes(route))?.set.routes ?? []
  }

  /** A lookup of the same tests for a part of this request. It ends when this one does. */
  part(request: RequestView): Lookup {
    const part = new Lookup(this.instances, this.options, this.#owners)
    part.request = request
    ;(this.#parts ??= []).push(part)
    return part
  }

  /** Says what came closest, once nothing has been found. */
  explain(): string {
    return this.ownReport?.() ?? this.nearMissReport()
  }

  nearMissReport(isShown: RouteFilter = () => true): string {
    return nearMissReport(
      this.#owners.map(({ instance, session, exchange }) => ({
        exchange: exchange ?? instance.newExchange(this.request, session),
        routes: instance.engine.routes(session).filter(isShown),
      })),
    )
  }

  /** Takes a reply that came from no route, such as that of `onUnmatched`. */
  async accept(reply: Reply): Promise<Reply> {
    return this.#respond(await this.#current.instance.engine.review(this.exchange, reply))
  }

  /** Fails the test of the instance that was asked last, or of the newest if none answered. */
  fail(failure: Error): void {
    const { failures, instance, exchange } = this.#current
    // A page or a server can run for days.
    if (failures.length < MOST_FAILURES_KEPT) failures.push(failure)
    instance.emitter.emit('failure', failure, exchange)
  }

  /** Call it once the outcome is known. */
  end(): void {
    this.#parts?.forEach((part) => part.end())
    for (const { instance, exchange } of this.#owners) {
      if (!exchange) continue
      if (exchange.request.signal?.aborted) instance.emitter.emit('request:abort', exchange)
      instance.emitter.emit('request:end', exchange)
    }
  }

  #readBody(incoming: IncomingRequest): MaybeAsync<RequestView> {
    const reading = RequestView.read(incoming, this.#current.instance.loader.limits)
    if (reading instanceof RequestView) return reading
    for (const { uploads } of this.#owners) uploads.add(reading)
    return reading.catch((cause: unknown) => {
      this.hasUploadFailed = !(cause instanceof LimitError)
      throw new MockError(`${messageOf(cause)}\nRequest: ${incoming.method} ${incoming.url.split('?', 1)[0]}`, {
        cause,
      })
    })
  }

  #through(wrappers: readonly Feature[], index: number): Answer {
    const feature = wrappers[index]
    return feature ? feature.around!(this, () => this.#through(wrappers, index + 1)) : this.ask(this.options.only)
  }

  #exchangeOf(owner: Owner): Exchange {
    if (owner.exchange) return owner.exchange
    owner.exchange = owner.instance.newExchange(this.request, owner.session, this.options.network)
    owner.instance.emitter.emit('request:start', owner.exchange)
    return owner.exchange
  }

  #askOne(owner: Owner, isEligible?: RouteFilter): Answer {
    const { isAsset, isOptional } = this.options
    // The asset may be the very script that the load is waiting for.
    if (isAsset && owner.instance.isLoading) return undefined
    if (!isAsset && !isOptional) return owner.instance.answer(this.#exchangeOf(owner), isEligible)
    return owner.instance.answer(
      this.#exchangeOf(owner),
      (route) => (!isAsset || route.claimsAssets === true) && (isEligible?.(route) ?? true),
    )
  }

  #afterDelay({ exchange }: Owner, reply: Reply): MaybeAsync<Reply> {
    if (!reply.delay || this.options.skipsDelay) return this.#respond(reply)
    return exchange!.wait(reply.delay).then(() => this.#respond(reply))
  }

  #respond(reply: Reply): Reply {
    if (!this.request.signal?.aborted) this.#current.instance.emitter.emit('request:response', this.exchange, reply)
    return reply
  }

  #fallback(): Answer {
    if (this.options.isAsset || this.options.isOptional) return undefined
    for (const owner of this.#owners)
      for (const feature of owner.instance.loader.features) {
        const answering = feature.fallback?.(this.#exchangeOf(owner))
        if (!answering) continue
        this.#current = owner
        owner.uploads.add(answering)
        return answering.then((reply) => this.accept(reply))
      }
    return undefined
  }
}
