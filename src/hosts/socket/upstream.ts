import { once } from 'node:events'
import http from 'node:http'
import type { ClientHttp2Session } from 'node:http2'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { http2Library } from './http2-library'
import { REAL } from './real-mark'

/** Makes the connection that the client asked for, with the client's own options. */
export type Dial = (overrides?: { ALPNProtocols: string[] }) => Duplex | Promise<Duplex>

export type Link =
  | { socket: Duplex & Partial<Record<'ref' | 'unref', () => void>>; session?: undefined }
  | { session: ClientHttp2Session }

/** The real server behind a connection. It is reached only when a request passes through. */
export class Upstream {
  /** Set once the client has spoken HTTP/2. Without TLS, that is all that says what the server speaks. */
  speaksHttp2 = false
  #links: (Link & { users: number })[] = []
  readonly #closers: (() => void)[] = []
  #isClosed = false

  constructor(
    private readonly dial: Dial,
    /** A session that the client has open already. */
    private readonly session?: ClientHttp2Session,
  ) {}

  /** Lends a link for one request. An HTTP/2 session is shared, and an HTTP/1.1 socket is kept for the next request. */
  async use(origin: string, work: (link: Link) => Promise<void>): Promise<void> {
    if (this.session) return work({ session: this.session })
    this.#links = this.#links.filter(isOpen)
    const link = this.#links.find(({ session, users }) => session || users === 0) ?? (await this.#acquire(origin))
    const holder = link.session ?? link.socket
    holder.ref?.()
    link.users++
    try {
      await work(link)
    } finally {
      // Idle, it must not keep the process alive, as the client's own would not.
      if (--link.users === 0 && isOpen(link)) holder.unref?.()
    }
  }

  /** A connection of its own, for what takes one over: an upgrade, a tunnel, another protocol. */
  async connect(overrides?: Parameters<Dial>[0]): Promise<Duplex> {
    const socket: Duplex & { connecting?: boolean; secureConnecting?: boolean } = await this.dial(overrides)
    // Whoever is using it hears of an error too. An idle one just closes.
    socket.on('error', () => {})
    Object.assign(socket, REAL)
    this.#closers.push(() => socket.destroy())
    if (this.#isClosed) this.close()
    if (socket.secureConnecting) await once(socket, 'secureConnect')
    else if (socket.connecting) await once(socket, 'connect')
    return socket
  }

  /** Asks the real server, which is a proxy, for the tunnel that the client asked for. */
  async tunnel({ url, headers }: http.IncomingMessage): Promise<Duplex> {
    const socket = await this.connect()
    const request = http.request({ method: 'CONNECT', path: url, headers, createConnection: () => socket as Socket })
    const [response, , head] = (await once(request.end(), 'connect')) as [http.IncomingMessage, Duplex, Buffer]
    if (response.statusCode !== 200) throw new Error(`The proxy answered ${response.statusCode} to CONNECT ${url}`)
    if (head.length > 0) socket.unshift(head)
    return socket
  }

  close(): void {
    this.#isClosed = true
    for (const close of this.#closers.splice(0)) close()
  }

  async #acquire(origin: string): Promise<Link & { users: number }> {
    const link = { ...(await this.#open(origin)), users: 0 }
    this.#links.push(link)
    return link
  }

  async #open(origin: string): Promise<Link> {
    const socket: Duplex & { alpnProtocol?: string | false } = await this.connect()
    if (!(socket.alpnProtocol ? socket.alpnProtocol === 'h2' : this.speaksHttp2)) return { socket }
    const session = http2Library().connect(origin, { createConnection: () => socket })
    this.#closers.unshift(() => session.destroy())
    return { session: session.on('error', () => {}) }
  }
}

function isOpen(link: Link): boolean {
  return link.session ? !link.session.closed && !link.session.destroyed : link.socket.writable && link.socket.readable
}
