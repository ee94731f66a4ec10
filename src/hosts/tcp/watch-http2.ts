import type {
  ClientHttp2Session,
  ClientHttp2Stream,
  ClientSessionRequestOptions,
  OutgoingHttpHeaders,
} from 'node:http2'
import net from 'node:net'
import { PassThrough } from 'node:stream'
import { headerPairs } from '../http/node-messages'
import { peerOf, urlOf } from './address'
import type { Connections } from './connections'
import { http2Library, isHttp2Loaded } from './http2-library'
import { overlay, patch, unpatched } from './patch'
import { isMarkedReal } from './real-mark'
import { Sender } from './sender'
import { pretendToConnect } from './stand-in'
import { Upstream } from './upstream'

type Request = ClientHttp2Session['request']

/**
 * Sees each request of `node:http2`. A session writes past its socket's methods, so one on a real connection cannot be
 * diverted: its requests go to a twin session instead.
 */
export class Http2Watcher {
  #stops?: (() => void)[]
  #announced?: Sender
  readonly #twins = new WeakMap<ClientHttp2Session, ClientHttp2Session>()

  constructor(private readonly connections: Connections) {}

  start(): () => void {
    if (isHttp2Loaded()) this.watch()
    return () => this.#stops?.forEach((stop) => stop())
  }

  /** Until a program uses HTTP/2, this would only cost start-up time. */
  watch(): void {
    if (this.#stops) return
    const send = this.#send.bind(this)
    const prototype = sessionPrototype()
    this.#stops = [
      patch(
        prototype,
        'request',
        (request) =>
          function (this: ClientHttp2Session, headers, options) {
            return send(this, request, headers, options)
          },
      ),
      renewSavedRequests(prototype),
    ]
  }

  /** Says who makes the next call of `request`, for a client that is built on `node:http2`. */
  expect(sender: Sender): void {
    this.watch()
    this.#announced = sender
  }

  #send(
    session: ClientHttp2Session,
    request: Request,
    headers?: OutgoingHttpHeaders,
    options?: ClientSessionRequestOptions,
  ): ClientHttp2Stream {
    const announced = this.#announced
    this.#announced = undefined
    if (isMarkedReal(options) || session.closed || session.destroyed) return request.call(session, headers, options)

    let carrier = session
    const origin = announced?.origin ?? this.connections.of(session.socket)?.origin ?? authorityOf(session)
    if (!this.connections.of(session.socket)) {
      const named: OutgoingHttpHeaders = Array.isArray(headers)
        ? Object.fromEntries(headerPairs(headers))
        : (headers ?? {})
      const { ':method': method = 'GET', ':path': path = '/' } = named as Record<string, string | undefined>
      if (
        !this.connections.concerns(
          announced?.call ? 'fetch' : 'node:http2',
          urlOf(origin, method, path),
          method,
          announced,
        )
      )
        return request.call(session, headers, options)
      carrier = this.#twinOf(session, origin)
    }
    const stream = request.call(carrier, headers, options)
    const sender = announced ?? new Sender('node:http2', this.connections.current())
    this.connections
      .of(carrier.socket)
      ?.expect(Object.assign(sender, { origin, fail: (error: Error) => stream.destroy(error) }), stream)
    return stream
  }

  #twinOf(session: ClientHttp2Session, origin: string): ClientHttp2Session {
    const known = this.#twins.get(session)
    if (known && !known.destroyed) return known
    const socket = Object.assign(new net.Socket(), { connecting: true })
    if (session.connecting) session.once('connect', () => pretendToConnect(socket, {}))
    else pretendToConnect(socket, {})
    this.connections.take(socket, origin, Upstream.over({ session }))
    const twin = http2Library().connect(origin, { createConnection: () => socket })
    // Its streams carry their own errors.
    twin.on('error', () => {})
    session.once('close', () => (twin.connecting ? twin.destroy() : twin.close()))
    this.#twins.set(session, twin)
    return twin
  }
}

/**
 * got's pool keeps a copy of `request` on each session, which from before the mocks would lead past them. It is
 * renewed when the pool asks whether the session is still alive.
 */
function renewSavedRequests(prototype: ClientHttp2Session): () => void {
  const seen = new WeakSet<object>()
  return overlay(prototype, 'destroyed', {
    get(this: Record<string | symbol, unknown>): unknown {
      if (!seen.has(this))
        for (const key of Reflect.ownKeys(this))
          if (unpatched(this[key]) === unpatched(prototype.request)) this[key] = prototype.request
      seen.add(this)
      return Reflect.get(Object.getPrototypeOf(prototype), 'destroyed', this)
    },
  })
}

const FOUND = Symbol.for('mockweave.http2Session')

/** Node does not export the class. It is looked for once for all copies of mockweave. */
function sessionPrototype(): ClientHttp2Session {
  return ((net.Socket as { [FOUND]?: ClientHttp2Session })[FOUND] ??= probedPrototype())
}

function probedPrototype(): ClientHttp2Session {
  // Over what looks like a native socket that is still connecting, a session makes no handles. Only a garbage
  // collection would free those, and Jest reports them as open until then.
  const socket = Object.assign(new PassThrough(), { connecting: true, _handle: { isStreamBase: true } })
  const probe = http2Library().connect('http://localhost', { createConnection: () => socket })
  probe.on('error', () => {}).destroy()
  return Object.getPrototypeOf(probe)
}

/** The URL that a session was opened with, which Node keeps under symbols. */
function authorityOf(session: ClientHttp2Session): string {
  const hidden = (name: string): unknown => {
    const key = Object.getOwnPropertySymbols(session).find(({ description }) => description === name)
    return key && Reflect.get(session, key)
  }
  const url = `${hidden('protocol')}//${hidden('authority')}`
  return URL.canParse(url) ? new URL(url).origin : peerOf(session.socket)
}
