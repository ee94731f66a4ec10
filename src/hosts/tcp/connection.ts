import { EventEmitter, once } from 'node:events'
import http from 'node:http'
import type { ClientHttp2Stream, Http2ServerRequest } from 'node:http2'
import type { Duplex } from 'node:stream'
import { wait } from '../../engine/real-time'
import { letsAllThrough } from '../../instance/prefilter'
import type { MockInstance } from '../../instance/mock-instance'
import { asksForSocket, hasBody, type NodeRequest, type NodeResponse } from '../http/node-messages'
import { afterEarlierAnswers, messageThatUpgradesIf, responseTo } from '../http/upgrades'
import { urlOf } from './address'
import { answer } from './answer'
import { splice } from './copy-answer'
import { divert } from './divert'
import { http2Library } from './http2-library'
import { assignUntilReconnect } from './patch'
import { REAL } from './real-mark'
import { LENIENT, relay } from './relay'
import { Sender } from './sender'
import { Upstream, type Dial } from './upstream'

/** Servers skip empty lines in front of it. */
export const REQUEST_LINE = /^[\r\n]*([A-Za-z-]+) (\S+) HTTP\/[12]\.\d\r?(\n|$)/
export const EMPTY_LINES = /^[\r\n]*$/

const Message = messageThatUpgradesIf(
  (request) => request.method === 'CONNECT' || asksForSocket(request) || !hasBody(request),
)

const SILENCE = 100

/** A client's socket, with one of Node's own servers at its other end. That server never listens. */
export class Connection {
  /** Where it leads, or would. */
  origin: string
  /** Set between a CONNECT that we have granted and the first bytes through it. */
  isFreshTunnel = false
  upstream: Upstream
  socketPath?: string
  /** Whose pool it is in. */
  client?: Sender['client']
  readonly #inner: Duplex
  /** Of the requests that are on their way: in order for HTTP/1.1, by stream for HTTP/2. */
  readonly #senders: { sender: Sender; stream?: ClientHttp2Stream }[] = []
  /** Set until the first request, which was meant for them even if they close before it arrives. */
  #firstInstances?: MockInstance[]
  #active = 0
  #isRetired = false
  #isSpliced = false

  /** Without an `upstream`, requests pass through over the connection that the socket has. */
  constructor(
    private readonly socket: Duplex & { connecting?: boolean },
    origin: string,
    private readonly current: () => MockInstance[],
    upstream?: Upstream,
  ) {
    const { inner, outer } = divert(socket)
    this.origin = origin
    this.#inner = inner
    this.upstream = upstream ?? Upstream.over({ socket: outer })
    // The real server may close it, and there is then no way to make another.
    if (!upstream) outer.once('end', () => this.retire()).resume()
    else assignUntilReconnect(socket, { ref: () => this.#holdProcess(true), unref: () => this.#holdProcess(false) })
    socket.once('close', () => this.upstream.close())
    this.#firstInstances = current()
    // A TLS socket that lies over another gives no `ready`.
    if (socket.connecting) socket.once(upstream ? 'ready' : 'connect', () => this.#listen())
    else this.#listen()
  }

  /** Says who sends the next request. */
  expect(sender: Sender, stream?: ClientHttp2Stream): void {
    // One that was aborted before it wrote anything has left its entry.
    if (sender.client === 'node:http') this.#senders.length = 0
    const entry = { sender, stream }
    this.client ??= sender.client
    this.#senders.push(entry)
    stream?.once('close', () => this.#senders.includes(entry) && this.#senders.splice(this.#senders.indexOf(entry), 1))
  }

  get isIdle(): boolean {
    return this.#active === 0 && this.#senders.length === 0 && !this.#isSpliced
  }

  /** Closes it as soon as no request is under way. */
  retire(): void {
    this.#isRetired = true
    if (this.isIdle && !this.#firstInstances) this.socket.destroy()
  }

  #holdProcess(holds: boolean): Duplex {
    this.upstream.holdProcess(holds)
    return this.socket
  }

  /** Hands a fresh tunnel to the TLS socket that the client lays over it. */
  handOver(): Dial {
    this.#isSpliced = true
    this.isFreshTunnel = false
    return () => this.upstream.connect()
  }

  /** The first bytes tell the protocol. */
  #listen(emptyLines: Buffer = Buffer.alloc(0)): void {
    const inner = this.#inner
    const endUnused = (): void => void inner.end()
    inner.once('end', endUnused).once('data', (chunk: Buffer) => {
      const first = emptyLines.length > 0 ? Buffer.concat([emptyLines, chunk]) : chunk
      const text = first.toString('latin1', 0, LENIENT.maxHeaderSize)
      inner.off('end', endUnused).pause()
      if (EMPTY_LINES.test(text)) return this.#listen(first)
      inner.unshift(first)
      this.isFreshTunnel = false
      const [, method] = REQUEST_LINE.exec(text) ?? []
      if (method === undefined) return this.#spliceWhole()
      if (method === 'PRI') return this.#serveHttp2()
      this.#serveHttp1()
      inner.resume()
    })
    inner.resume()
  }

  #spliceWhole(): void {
    this.#isSpliced = true
    this.upstream.connect().then(
      (real) => splice(this.#inner, real),
      (error: Error) => this.socket.destroy(error),
    )
  }

  #serveHttp1(): void {
    const server = Object.assign(
      http.createServer({ ...LENIENT, requireHostHeader: false, IncomingMessage: Message }),
      {
        httpAllowHalfOpen: true,
        maxHeadersCount: 0,
      },
    )
    const takeOver = (request: http.IncomingMessage, _: Duplex, early: Buffer): void => {
      if (early.length > 0) this.#inner.unshift(early)
      afterEarlierAnswers(request, () => {
        if (request.method === 'CONNECT' && this.#grantsTunnel(request)) return
        this.#receive(request, responseTo(request), { isUpgrade: true })
      })
    }
    this.#serve(server)
      .on('upgrade', takeOver)
      .on('connect', takeOver)
      .on('clientError', (cause: NodeJS.ErrnoException) => this.#refuse(cause))
      .emit('connection', this.#inner)
  }

  #refuse(cause: NodeJS.ErrnoException): void {
    if (cause.code === 'HPE_INVALID_METHOD' && this.#active === 0) {
      this.#senders.shift()
      this.#firstInstances = undefined
      console.warn(
        `mockweave: A request to ${this.origin} got 400, since Node's server does not know its method. Methods are in upper case.`,
      )
      this.#inner.end('HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n')
    } else if (cause.code?.startsWith('HPE_'))
      this.socket.destroy(new Error(`mockweave cannot read the request: ${cause.message}`, { cause }))
    else this.#inner.destroy()
  }

  #serveHttp2(): void {
    this.upstream.speaksHttp2 = true
    this.#serve(http2Library().createServer({ maxSessionMemory: 1024 })).emit('connection', this.#inner)
  }

  #serve(server: NodeJS.EventEmitter): NodeJS.EventEmitter {
    // Tracers wrap a server's `emit`, and would make a span for a server that the application does not have.
    Object.defineProperty(server, 'emit', { get: () => EventEmitter.prototype.emit, set: () => {} })
    return Object.assign(server, REAL)
      .on('request', (request, response) => this.#receive(request, response))
      .on('checkExpectation', (request, response) => this.#receive(request, response))
      .on('checkContinue', (request, response) => this.#receive(request, response, { expectsContinue: true }))
  }

  /** A proxy is not asked for a tunnel until a request inside it passes through. */
  #grantsTunnel(request: http.IncomingMessage): boolean {
    const { origin } = new URL(urlOf(this.origin, 'CONNECT', request.url!))
    if (letsAllThrough(this.#senders[0]?.sender.instances ?? this.current(), origin)) return false
    const proxy = this.upstream
    this.#senders.shift()
    this.origin = origin
    this.isFreshTunnel = true
    this.upstream = new Upstream(() => proxy.tunnel(request))
    this.socket.once('close', () => proxy.close())
    this.#inner.write('HTTP/1.1 200 Connection Established\r\n\r\n')
    this.#listen()
    if (!/:(80|443)$/.test(request.url!))
      this.#awaitGreeting().catch((error: Error) => this.isFreshTunnel && this.socket.destroy(error))
    return true
  }

  /** A client that stays silent in its tunnel may be waiting for a server that speaks first, as in SMTP. */
  async #awaitGreeting(): Promise<void> {
    await wait(SILENCE)
    if (!this.isFreshTunnel || this.socket.destroyed) return
    const real = await this.upstream.connect()
    await once(real, 'readable')
    if (!this.isFreshTunnel) return
    this.isFreshTunnel = false
    this.#isSpliced = true
    splice(this.#inner.removeAllListeners('data'), real)
  }

  #receive(request: NodeRequest, response: NodeResponse, { isUpgrade = false, expectsContinue = false } = {}): void {
    const sender = this.#senderOf(request)
    const url = urlOf(sender.origin ?? this.origin, request.method!, request.url!)
    this.#active++
    this.#firstInstances = undefined
    response.once('close', () => {
      this.#active--
      // An end, unlike a destroy, reaches the client after the answer.
      if (this.#isRetired && this.isIdle) this.#inner.end()
    })
    answer({ request, response, url, sender, isUpgrade, expectsContinue, socketPath: this.socketPath }, (passing) =>
      relay(passing, this.upstream),
    ).catch((error: Error) => {
      if (response.headersSent) response.destroy('stream' in response ? error : undefined)
      else if (sender.fail) sender.fail(error)
      else this.socket.destroy(error)
    })
  }

  #senderOf(request: NodeRequest): Sender {
    const id = (request as Partial<Http2ServerRequest>).stream?.id
    const index = this.#senders.findIndex(({ stream }) => stream?.id === id)
    if (index !== -1) return this.#senders.splice(index, 1)[0]!.sender
    const isCutOff = this.#isRetired && this.client === undefined
    return new Sender('raw', (isCutOff && this.#firstInstances) || this.current())
  }
}
