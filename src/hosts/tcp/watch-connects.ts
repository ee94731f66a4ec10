import net from 'node:net'
import type { Duplex } from 'node:stream'
import tls from 'node:tls'
import { callSites } from '../../basics/call-sites'
import { originOf, peerOf, urlOf, type ConnectOptions } from './address'
import { EMPTY_LINES, REQUEST_LINE } from './connection'
import type { Connections } from './connections'
import { bareTlsSockets } from './divert'
import { patch } from './patch'
import { isMarkedReal, REAL } from './real-mark'
import { Sender, type Client } from './sender'
import { chosenProtocol, pretendToConnect, tlsStandIn, withHandle } from './stand-in'
import { Upstream } from './upstream'

/** Whether to take a connection that an HTTP client is making now. `undefined` if it is not that client's. */
export type Claim = (options: ConnectOptions) => boolean | undefined

interface TlsInternals extends tls.TLSSocket {
  _tlsOptions?: { isServer?: boolean }
  _init(below: Duplex | undefined, ...rest: unknown[]): void
}

type Listener = (() => void) | null | undefined

const { _normalizeArgs: normalizeArgs } = net as unknown as {
  _normalizeArgs(args: unknown[]): [ConnectOptions, Listener]
}

/**
 * Sees each connection as it is made. One that an HTTP client makes never opens. Any other does, and is left alone
 * unless the first thing written to it is a request.
 */
export class ConnectWatcher {
  /** Set by the clients that say when they are about to connect. */
  claim?: Claim
  /** Called when `node:http2` connects. */
  onHttp2?: () => void
  readonly #sniffed = new WeakMap<object, { origin: string; stop(): void }>()
  #isInTlsConnect = false

  constructor(private readonly connections: Connections) {}

  start(): (() => void)[] {
    const connectPlain = this.#connectPlain.bind(this)
    const watchBareTls = this.#watchBareTls.bind(this)
    return [
      patch(
        net.Socket.prototype,
        'connect',
        (connect) =>
          function (this: net.Socket, ...args: unknown[]) {
            return connectPlain(this, args, () => Reflect.apply(connect, this, args))
          },
      ),
      patch(
        tls,
        'connect',
        (connect) =>
          (...args: unknown[]) =>
            this.#connectTls(args, () => {
              this.#isInTlsConnect = true
              try {
                return Reflect.apply(connect, tls, args)
              } finally {
                this.#isInTlsConnect = false
              }
            }) as tls.TLSSocket,
      ),
      // The constructor itself cannot be wrapped, and it calls this method.
      patch(
        tls.TLSSocket.prototype as TlsInternals,
        '_init',
        (init) =>
          function (this: TlsInternals, below, ...rest) {
            init.call(this, below, ...rest)
            if (!this._tlsOptions?.isServer) watchBareTls(this, below)
          },
      ),
    ]
  }

  /** For a socket whose client announces its requests. */
  stopSniffing(socket: object): void {
    this.#sniffed.get(socket)?.stop()
  }

  #connectPlain(socket: net.Socket, args: unknown[], connect: () => net.Socket): net.Socket {
    const [options, listener] = Array.isArray(args[0]) ? (args[0] as [ConnectOptions, Listener]) : normalizeArgs(args)
    if (isMarkedReal(options)) return Object.assign(connect(), REAL)
    const isTls = socket instanceof tls.TLSSocket
    const origin = originOf(isTls ? 'https:' : 'http:', options.host, options.port)
    if (isTls || !this.#takes(options, origin)) return this.#sniff(connect(), origin)

    if (listener) socket.once('connect', listener)
    pretendToConnect(socket, options)
    const dial = (): Duplex => net.connect({ ...(options as net.NetConnectOpts), signal: undefined, ...REAL })
    this.connections.take(socket, origin, new Upstream(dial)).socketPath = options.path || undefined
    return socket
  }

  #connectTls(args: unknown[], connect: () => net.Socket): net.Socket {
    const [address, listener] = normalizeArgs(args)
    const options: ConnectOptions = Object.assign(
      {},
      address,
      ...args.slice(1).filter((arg) => typeof arg === 'object'),
    )
    const tunnel = this.connections.of(options.socket)
    const origin = tunnel
      ? tunnel.origin.replace(/^http:/, 'https:')
      : originOf('https:', options.host ?? options.servername, options.port)
    if (options.socket && !tunnel) return isMarkedReal(options) ? connect() : this.#sniff(connect(), origin)
    if (!tunnel && (isMarkedReal(options) || !this.#takes(options, origin))) return connect()

    const dialBelow = tunnel?.handOver()
    const standIn = tlsStandIn(options)
    const upstream = new Upstream(async (overrides) =>
      tls.connect({ ...options, ...overrides, socket: await dialBelow?.(), ...REAL }),
    )
    this.connections.take(standIn, origin, upstream)
    standIn.once('close', () => options.socket?.destroy())
    options.socket?.once('close', () => standIn.destroy())
    const socket = chosenProtocol(options) === 'h2' ? withHandle(standIn, options) : standIn
    return listener ? socket.once('secureConnect', listener) : socket
  }

  /** For `new tls.TLSSocket(below)`, whose writes pass by the methods of the socket below. */
  #watchBareTls(socket: tls.TLSSocket, below: Duplex | undefined): void {
    if (this.#isInTlsConnect || isMarkedReal(below ?? undefined)) return
    bareTlsSockets.add(socket)
    if (!below) return
    const { origin = peerOf(below) } = this.#sniffed.get(below) ?? this.connections.of(below) ?? {}
    const { hostname, port } = new URL(origin)
    this.#sniff(socket, originOf('https:', hostname, port || (origin.startsWith('https') ? 443 : 80)))
  }

  #takes(options: ConnectOptions, origin: string): boolean {
    const claimed = this.claim?.(options)
    if (claimed !== undefined) return claimed
    const client = connectingClient() ?? (chosenProtocol(options) && 'raw')
    if (client === 'node:http2' || chosenProtocol(options) === 'h2') this.onHttp2?.()
    return client ? this.connections.standsInFor(client as Client, origin) : false
  }

  /** Looks at what is written, until that turns out not to be HTTP. From then on it costs nothing. */
  #sniff(socket: net.Socket, origin: string): net.Socket {
    const { connections } = this
    let isHttp = false
    const stop = (): void =>
      void (
        Reflect.deleteProperty(socket, '_write') &&
        Reflect.deleteProperty(socket, '_writev') &&
        this.#sniffed.delete(socket)
      )
    const inspect = (...chunks: (string | Buffer)[]): object => {
      const text = chunks
        .map((chunk) => (typeof chunk === 'string' ? chunk : chunk.toString('latin1', 0, 16_384)))
        .join('')
      if (EMPTY_LINES.test(text)) return Object.getPrototypeOf(socket)
      const [, method, target] = REQUEST_LINE.exec(text) ?? []
      const isOurs =
        method !== undefined &&
        connections.concerns('raw', urlOf(origin, method, target!), method === 'CONNECT' ? undefined : method)
      isHttp ||= method !== undefined
      if (isOurs || !isHttp) stop()
      if (!isOurs) return Object.getPrototypeOf(socket)
      connections.take(socket, origin).expect(new Sender('raw', connections.current()))
      return socket
    }
    if (Object.hasOwn(socket, '_write')) return socket
    this.#sniffed.set(socket, { origin, stop })
    socket._write = (chunk, ...rest) => (inspect(chunk) as Duplex)._write.call(socket, chunk, ...rest)
    socket._writev = (chunks, done) =>
      (inspect(...chunks.slice(0, 20).map(({ chunk }) => chunk)) as Duplex)._writev!.call(socket, chunks, done)
    return socket
  }
}

/** Two of Node's clients connect with no notice, and can be told only by the stack. */
function connectingClient(): Client | undefined {
  for (const site of callSites(12)) {
    const place = `${site.getFileName()} ${site.getFunctionName()}`
    if (place === 'node:internal/http2/core connect') return 'node:http2'
    if (place === 'node:_http_client ClientRequest') return 'node:http'
  }
  return undefined
}
