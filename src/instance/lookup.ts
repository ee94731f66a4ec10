import { messageOf, MockError } from '../basics/errors'
import { LimitError } from '../basics/limits'
import type { Exchange, Network } from '../engine/exchange'
import { nearMissReport } from '../engine/near-miss'
import type { Reply } from '../engine/reply'
import { RequestView, type IncomingRequest } from '../engine/request-view'
import type { Route } from '../engine/route'
import type { Session } from '../engine/session'
import { reportError } from './failures'
import { joinReplies, operationsOf, readsWholeBody } from '../features/graphql-batch/batch'
import type { MockInstance } from './mock-instance'

export interface LookupOptions {
  /** A browser's page or asset: only a mock that claims it answers, and it is never unmatched. */
  isAsset?: boolean
  /** Any mock may answer it, but if none does it is no concern of ours: neither unmatched nor in the journal. */
  isOptional?: boolean
  /** A socket that no `socket` entry takes is not put to other mocks. */
  isForSocketsAlone?: boolean
  network?: Network
}

/** An instance, in the test that was running when the request arrived. */
interface Owner {
  instance: MockInstance
  session: Session
  failures: Error[]
  exchange?: Exchange
}

const MOST_FAILURES_KEPT = 100

const anyRoute = (): boolean => true

/** One request, put to some instances in turn. Both `handle` and `dispatch` take this path. */
export class Lookup {
  /** Set by `findReply`. */
  request!: RequestView
  /** The client's own stream has failed, so the request was never whole. */
  hasUploadFailed = false
  readonly #owners: Owner[]
  #blamed: Owner
  #unmatchedPart?: Lookup

  constructor(
    instances: readonly MockInstance[],
    private readonly options: LookupOptions = {},
  ) {
    // Taken before any wait, so that a slow request stays with the test that sent it.
    this.#owners = instances.map((instance) => {
      const { session, failures } = instance.scope
      return { instance, session, failures, exchange: undefined }
    })
    this.#blamed = this.#owners[0]!
  }

  /** The reply of a mock after its delay, or else a recorded one. */
  async findReply(incoming: IncomingRequest): Promise<Reply | undefined> {
    const reading = this.#readBody(incoming)
    this.request = reading instanceof RequestView ? reading : await reading
    const operations = operationsOf(this.request)
    const finding = this.request.isSocket
      ? this.#askForSocket()
      : operations
        ? this.#askInParts(operations)
        : this.#askEach()
    const reply = finding instanceof Promise ? await finding : finding
    if (reply) return reply
    const recorded = await this.#record()
    this.#blamed = this.#owners[0]!
    return recorded
  }

  /** Says what came closest, once `findReply` has found nothing. */
  nearMissReport(): string {
    if (this.#unmatchedPart) return this.#unmatchedPart.nearMissReport()
    const isForSocket = this.request.isSocket && this.#owners.some(({ instance }) => instance.has('socket'))
    return nearMissReport(
      this.#owners.map(({ instance, session, exchange }) => ({
        exchange: exchange!,
        routes: instance.engine.routes(session).filter(({ live }) => live === 'socket' || !isForSocket),
      })),
    )
  }

  /** Holds the answer of `onUnmatched` to the contract. */
  review(reply: Reply): Promise<Reply> {
    const { instance, exchange } = this.#owners[0]!
    return instance.engine.review(exchange!, reply)
  }

  /** Fails the test of the instance that was asked last, or of the newest if none answered. */
  fail(failure: Error): void {
    const { failures, instance, exchange } = this.#blamed
    if (exchange?.services.isInspected) exchange.report = messageOf(failure)
    // A page or a server can run for days.
    if (failures.length < MOST_FAILURES_KEPT) failures.push(failure)
    instance.onFailure?.(failure)
  }

  #readBody(incoming: IncomingRequest): RequestView | Promise<RequestView> {
    const reading = RequestView.read(incoming, this.#blamed.instance.loader.limits)
    if (reading instanceof RequestView) return reading
    for (const { instance } of this.#owners) instance.scope.uploads.add(reading)
    return reading.catch((cause: unknown) => {
      this.hasUploadFailed = !(cause instanceof LimitError)
      throw new MockError(`${messageOf(cause)}\nRequest: ${incoming.method} ${incoming.url.split('?', 1)[0]}`, {
        cause,
      })
    })
  }

  /** It is synchronous unless an instance has to wait. */
  #askEach(isEligible?: (route: Route) => boolean, start: number = 0): ReturnType<Route['respond']> {
    const owner = this.#owners[start]
    if (!owner) return undefined
    const settle = (reply: Reply | undefined): ReturnType<Route['respond']> => {
      if (!reply) return this.#askEach(isEligible, start + 1)
      return reply.delay ? owner.exchange!.wait(reply.delay).then(() => reply) : reply
    }
    const answer = this.#ask(owner, isEligible)
    return answer instanceof Promise ? answer.then(settle) : settle(answer)
  }

  /** A socket entry comes before a mapping of the same path, which can only refuse the connection or pass it on. */
  async #askForSocket(): Promise<Reply | undefined> {
    const accepted = await this.#askEach(({ live }) => live === 'socket')
    if (!accepted) return this.options.isForSocketsAlone ? undefined : this.#askEach()
    this.#blamed.exchange!.onFault = (failure, isUnmatched) => {
      const { onUnmatched = 'fail' } = this.#owners[0]!.instance.options
      if (!isUnmatched) this.fail(failure)
      else if (onUnmatched === 'warn') console.warn(failure.message)
      else if (onUnmatched !== 'passthrough') this.fail(reportError(failure.message))
    }
    return accepted
  }

  async #askInParts(operations: readonly RequestView[]): Promise<Reply | undefined> {
    await Promise.all(this.#owners.map(({ instance }) => instance.ready()))
    const passes = (request: RequestView, isGraphql: boolean): boolean =>
      this.#owners.some(({ instance, session }) =>
        instance.engine
          .routes(session)
          .filter((route) => (isGraphql ? route.isGraphql : !route.isGraphql && !route.mayDecline))
          .some(({ checks }) => checks.every((check) => check.test(instance.newExchange(request, session)))),
      )
    const hasGraphql = this.#owners.some(({ instance, session }) =>
      instance.engine.routes(session).some(({ isGraphql }) => isGraphql),
    )
    const isForParts =
      operations.some((request) => passes(request, true)) || (hasGraphql && !passes(this.request, false))
    if (!isForParts) return this.#askEach()

    const whole = await this.#askEach(readsWholeBody)
    if (whole) return whole
    const parts = operations.map((request) => this.#about(request))
    const replies = await Promise.all(parts.map((part) => part.#askEach()))
    this.#unmatchedPart = parts[replies.indexOf(undefined)]
    return this.#unmatchedPart ? undefined : joinReplies(replies as Reply[], this.request.limits)
  }

  /** An lookup of the same tests about another request. */
  #about(request: RequestView): Lookup {
    const part = new Lookup(
      this.#owners.map(({ instance }) => instance),
      this.options,
    )
    part.#owners.forEach((owner, index) => Object.assign(owner, this.#owners[index]))
    part.request = request
    return part
  }

  #ask(owner: Owner, isEligible?: (route: Route) => boolean): ReturnType<Route['respond']> {
    const { isAsset, isOptional, network } = this.options
    // The asset may be the very script that the load is waiting for.
    if (isAsset && owner.instance.isLoading) return undefined
    this.#blamed = owner
    owner.exchange = owner.instance.newExchange(this.request, owner.session, network)
    const mayAnswer = isAsset
      ? (route: Route): boolean => route.claimsAssets === true && (isEligible?.(route) ?? true)
      : isEligible
    return owner.instance.answer(owner.exchange, mayAnswer ?? (isOptional ? anyRoute : undefined))
  }

  #record(): Promise<Reply> | undefined {
    if (this.options.isAsset || this.options.isOptional || this.request.isSocket) return undefined
    const owner = this.#owners.find(({ instance }) => instance.recorder)
    const recording = owner?.instance.recorder!.record(owner.exchange!)
    if (recording) owner!.instance.scope.uploads.add(recording)
    return recording?.then((reply) => owner!.instance.engine.review(owner!.exchange!, reply))
  }
}
