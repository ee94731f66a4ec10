import { isBypass } from '../../../engine/header-changes'
import { withCopy, type Reply } from '../../../engine/reply'
import type { RequestView } from '../../../engine/request-view'
import type { Answer } from '../../../engine/route'
import { offeredProtocols } from '../../../formats/matching/socket'
import { callOf } from '../../../formats/msw/handler-call'
import type { HandlerRules } from '../../../formats/msw/rules'
import type { Feature } from '../../../instance/feature'
import type { Lookup } from '../../../instance/lookup'
import type { MockInstance } from '../../../instance/mock-instance'
import { rememberCookies } from './cookies'
import { LifeCycleEvents } from './events'
import { MESSAGES } from './messages'
import { replyToError, serverRules, withBodyOfHead } from './rules'
import { isRealSocket, type SocketOptions } from './socket-host'
import type { UnhandledRequestStrategy } from './types'
import { settleUnhandled } from './unhandled'

/** Gives each request the course that it takes in MSW's server, and announces each step as MSW does. */
export class LifeCycle implements Feature {
  readonly events = new LifeCycleEvents()
  readonly rules: HandlerRules = serverRules((error, request) => this.#reportException(error, request))
  strategy: UnhandledRequestStrategy = 'warn'
  #instance?: MockInstance
  /** MSW announces neither a match nor an end for these. */
  readonly #crashed = new WeakSet<RequestView>()

  attach(instance: MockInstance): void {
    this.#instance = instance
    instance.standsInForMsw = true
  }

  around(lookup: Lookup, next: () => Answer): Answer {
    const { request, options } = lookup
    if (options.isDirect) return next()
    if (!request.isSocket) return this.#answer(lookup, next)
    const { connection } = options as SocketOptions
    if (!connection && isRealSocket(request.href)) return { kind: 'passthrough' }
    callOf(request).connection = connection
    return this.#connect(lookup, next)
  }

  async #answer(lookup: Lookup, next: () => Answer): Promise<Reply | undefined> {
    const view = lookup.request
    const call = callOf(view)
    // Each listener gets the object that handlers get. Where one of those reads the body, the listener's is used up too.
    const request = call.requestBy(this.rules)
    const announce = (type: string, more?: object): boolean =>
      this.events.emit(type, () => ({ request, requestId: call.requestId, ...more }))
    // The answer is settled by then, whatever a listener does.
    const announceLate = (type: string, more?: object): void => {
      try {
        announce(type, more)
      } catch (error) {
        console.error(error)
      }
    }

    let reply: Reply | undefined
    try {
      if (announce('request:start')) call.keepChanges(request)
      if (isBypass(view.headers)) reply = { kind: 'passthrough' }
    } catch (error) {
      reply = replyToError(error, view)
    }
    reply ??= await this.#conclude(lookup, await next(), announce).catch((error: unknown) => replyToError(error, view))
    if (!this.#crashed.has(view)) announceLate('request:end')
    return reply && this.#deliver(view, reply, announceLate)
  }

  async #conclude(
    lookup: Lookup,
    found: Reply | undefined,
    announce: (type: string) => void,
  ): Promise<Reply | undefined> {
    const call = callOf(lookup.request)
    if (found || call.hasMatched) {
      if (!this.#crashed.has(lookup.request)) announce('request:match')
      return found ?? { kind: 'passthrough' }
    }
    if (!this.#settlesUnmatched(lookup)) return undefined
    announce('request:unhandled')
    return settleUnhandled(lookup, call.requestBy(this.rules), this.strategy)
  }

  #deliver(view: RequestView, reply: Reply, announce: (type: string, more: object) => void): Reply {
    if (reply.kind === 'network-error') return reply
    if (reply.kind) {
      const onResponse = (response: Response): void => announce('response:bypass', { response })
      return {
        ...reply,
        includesRedirects: true,
        onResponse: this.events.has('response:bypass') ? onResponse : undefined,
      }
    }
    rememberCookies(view, reply)
    const whole = withBodyOfHead(view, reply)
    if (!this.events.has('response:mocked')) return whole
    const [sent, response] = withCopy(whole)
    announce('response:mocked', { response })
    return sent
  }

  async #connect(lookup: Lookup, next: () => Answer): Promise<Reply | undefined> {
    const { request } = lookup
    this.events.emit('connection', () => socketDetails(request))
    const found = await next()
    if (found || !this.#settlesUnmatched(lookup)) return found
    const opening = new Request(request.href, { headers: { connection: 'upgrade', upgrade: 'websocket' } })
    return settleUnhandled(lookup, opening, this.strategy).catch((error: unknown) => replyToError(error, request))
  }

  /** Among several instances, the rule of the newest applies. */
  #settlesUnmatched({ instances, options }: Lookup): boolean {
    return instances[0] === this.#instance && !options.isOptional
  }

  #reportException(error: unknown, view: RequestView): void {
    this.#crashed.add(view)
    const call = callOf(view)
    const details = (): object =>
      view.isSocket ? socketDetails(view) : { request: call.requestBy(this.rules), requestId: call.requestId }
    this.events.emit('unhandledException', () => ({ error, ...details() }))
    console.error(error)
    console.error(MESSAGES.exception(view.isSocket ? view.href : `${view.method} ${view.href}`))
  }
}

function socketDetails(request: RequestView): object {
  const { connection } = callOf(request)
  return {
    url: new URL(request.href),
    protocols: connection ? connection.info.protocols : offeredProtocols({ request }),
  }
}
