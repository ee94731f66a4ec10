import { once } from 'node:events'
import http from 'node:http'
import type { ClientHttp2Session } from 'node:http2'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { http2Library } from './http2-library'
import { REAL } from './real-mark'

/** Makes the connection that the client asked for, with the client's own options. */
export type Dial = (overrides?: { ALPNProtocols: string[] }) => Duplex | Promise<Duplex>

type RealSocket = Duplex & Partial<Record<'ref' | 'unref', () => void>>
export type Link = { socket: RealSocket; session?: undefined } | { session: ClientHttp2Session }
type LentLink = Link & { users: number }

/** The real server behind a connection. It is reached only when a request passes through. */
export class Upstream {
  /** Set once the client has spoken HTTP/2. Without TLS, that is all that says what the server speaks. */
  speaksHttp2 = false
  #links: LentLink[] = []
  readonly #sockets: RealSocket[] = []
  #holdsProcess = true
  #latest: Promise<unknown> = Promise.resolve()
  readonly #closers: (() => void)[] = []
  #isClosed = false

  constructor(
    private readonly dial: Dial,
    /** What the client has open already. It is all that there is, so requests take turns on a socket. */
    private readonly existing?: Link,
  ) {}

  static over(existing: Link): Upstream {
    return new Upstream(() => (existing.session ? existing.session.socket : existing.socket), existing)
  }

  /** Follows the client's `ref` and `unref`. */
  holdProcess(holds: boolean): void {
    this.#holdsProcess = holds
    for (const socket of this.#sockets) socket[holds ? 'ref' : 'unref']?.()
  }

  /** Lends a link for one request. An HTTP/2 session is shared, and an HTTP/1.1 socket is kept for the next request. */
  use(origin: string, work: (link: Link) => Promise<void>): Promise<void> {
    if (this.existing?.session) return work(this.existing)
    const lend = (link: LentLink): Promise<void> => this.#lend(link, work)
    if (this.existing) return this.#inTurn(() => this.#acquire(origin).then(lend))
    return (this.speaksHttp2 ? this.#inTurn(() => this.#acquire(origin)) : this.#acquire(origin)).then(lend)
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return (this.#latest = this.#latest.then(work, work))
  }

  async #lend(link: LentLink, work: (link: Link) => Promise<void>): Promise<void> {
    const holder = link.session ?? link.socket
    holder.ref?.()
    try {
      await work(link)
    } finally {
      // Idle, it must not keep the process alive, as the client's own would not.
      if (--link.users === 0 && isOpen(link)) holder.unref?.()
    }
  }

  /** A connection of its own, for what takes one over: an upgrade, a tunnel, another protocol. */
  async connect(overrides?: Parameters<Dial>[0]): Promise<Duplex> {
    const socket: RealSocket & { connecting?: boolean; secureConnecting?: boolean } = await this.dial(overrides)
    // Whoever is using it hears of an error too. An idle one just closes.
    socket.on('error', () => {})
    Object.assign(socket, REAL)
    this.#closers.push(() => socket.destroy())
    this.#sockets.push(socket)
    if (!this.#holdsProcess) socket.unref?.()
    if (this.#isClosed) this.close()
    if (socket.secureConnecting) await once(socket, 'secureConnect')
    else if (socket.connecting) await once(socket, 'connect')
    return socket
  }

  /** Asks the real server, which is a proxy, for the tunnel that the client asked for. */
  async tunnel({ url, headers }: http.IncomingMessage): Promise<Duplex> {
    const socket = await this.connect()
    const request = new http.ClientRequest({
      method: 'CONNECT',
      path: url,
      headers,
      createConnection: () => socket as Socket,
    })
    const [response, , head] = (await once(request.end(), 'connect')) as [http.IncomingMessage, Duplex, Buffer]
    if (response.statusCode !== 200) throw new Error(`The proxy answered ${response.statusCode} to CONNECT ${url}`)
    if (head.length > 0) socket.unshift(head)
    return socket
  }

  close(): void {
    this.#isClosed = true
    for (const close of this.#closers.splice(0)) close()
  }

  async #acquire(origin: string): Promise<LentLink> {
    this.#links = this.#links.filter(isOpen)
    let link = this.#links.find(({ session, users }) => session || users === 0)
    if (!link) {
      link = { ...(await this.#open(origin)), users: 0 }
      this.#links.push(link)
    }
    link.users++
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
