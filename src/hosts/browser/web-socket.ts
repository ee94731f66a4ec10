import { once } from '../../basics/once'
import type { Data, Peer } from '../../engine/channel'
import { headerOf } from '../../engine/reply'
import type { Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { isDevServerSocket } from '../web/browser-traffic'
import { dispatchSocket } from '../web/page-socket'

const STATES = { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 }

const EVENTS = ['open', 'message', 'error', 'close'] as const
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/
const LONGEST_REASON = 123

/** What stands behind each socket that is ours. The socket itself is an `EventTarget` with the prototype of its class. */
const mocked = new WeakMap<object, MockedSocket>()

/** A service worker sees no sockets, so the page's class is replaced. MSW's would open before the mocks are asked. */
export function interceptWebSockets(Real: typeof WebSocket, current: () => MockInstance[]): void {
  redirectMembers(Real.prototype)
  globalThis.WebSocket = new Proxy(Real, {
    construct(target, args: [string | URL, (string | Iterable<string>)?], newTarget) {
      const [address, offered = []] = args
      const url = URL.canParse(address, document.baseURI)
        ? new URL(address, document.baseURI).href.replace(/^http/, 'ws')
        : ''
      const protocols =
        typeof offered === 'object' && offered !== null ? Array.from(offered, String) : [String(offered)]
      const isValid =
        args.length > 0 &&
        /^wss?:[^#]*$/.test(url) &&
        protocols.every((name) => TOKEN.test(name)) &&
        new Set(protocols).size === protocols.length
      const instances = current()
      // The real class throws its own error for what is not valid, before it connects.
      if (
        !isValid ||
        isDevServerSocket(url, protocols) ||
        !instances.some((instance) => instance.isLoading || instance.has('websocket'))
      )
        return Reflect.construct(target, args, newTarget)
      const socket: EventTarget = Reflect.construct(EventTarget, [], newTarget)
      const deciding = dispatchSocket(instances, url, protocols, [location.host])
      mocked.set(socket, new MockedSocket(socket, url, deciding, () => new Real(url, protocols)))
      return socket
    },
  })
}

/** On the class's own prototype, so that a subclass reaches a mocked socket through `super` too. */
function redirectMembers(prototype: WebSocket): void {
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype) as PropertyDescriptorMap)) {
    const redirected = (
      real: (...args: never[]) => unknown,
      ours: (socket: MockedSocket, args: unknown[]) => unknown,
    ) =>
      function (this: object, ...args: unknown[]): unknown {
        const socket = mocked.get(this)
        return socket ? ours(socket, args) : Reflect.apply(real, this, args)
      }
    if (member.get) member.get = redirected(member.get, (socket) => Reflect.get(socket, name))
    if (member.set) member.set = redirected(member.set, (socket, [value]) => Reflect.set(socket, name, value))
    if (name === 'send' || name === 'close')
      member.value = redirected(member.value, (socket, args) => Reflect.apply(socket[name], socket, args))
    Object.defineProperty(prototype, name, member)
  }
}

class MockedSocket {
  readyState = STATES.CONNECTING
  protocol = ''
  extensions = ''
  binaryType = 'blob'
  bufferedAmount = 0
  #server?: Peer
  /** Keeps messages in order while a Blob is read. */
  #sending: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly target: EventTarget,
    readonly url: string,
    deciding: Promise<Outcome>,
    connect: () => WebSocket,
  ) {
    for (const type of EVENTS) {
      Reflect.set(this, `on${type}`, null)
      // Past any method of a subclass, whose own fields do not exist yet.
      EventTarget.prototype.addEventListener.call(target, type, (event) =>
        (Reflect.get(this, `on${type}`) as EventListener | null)?.call(target, event),
      )
    }
    void deciding.then((outcome) => {
      if (this.readyState !== STATES.CONNECTING) return
      if (outcome.kind === 'passthrough') return this.#relay(connect())
      if (outcome.kind || !outcome.converse) return this.#closed(1006)
      const client: Peer = { send: (data) => this.#receive(data), close: (code, reason) => this.#closed(code, reason) }
      this.#opened(headerOf(outcome.headers, 'sec-websocket-protocol') ?? '')
      this.#server = outcome.converse(client)
    })
  }

  send(data: string | Blob | BufferSource): void {
    if (this.readyState === STATES.CONNECTING) throw new DOMException('Still in CONNECTING state.', 'InvalidStateError')
    if (this.readyState !== STATES.OPEN) return
    const isBinary = data instanceof Blob || data instanceof ArrayBuffer || ArrayBuffer.isView(data)
    const reading = isBinary ? new Blob([data]).arrayBuffer().then((buffer) => new Uint8Array(buffer)) : String(data)
    this.#sending = this.#sending.then(async () => this.#server!.send(await reading))
  }

  close(code?: number, reason?: string): void {
    if (code !== undefined && Number(code) !== 1000 && !(code >= 3000 && code <= 4999))
      throw new DOMException(
        `The close code must be either 1000, or between 3000 and 4999. ${code} is neither.`,
        'InvalidAccessError',
      )
    if (new Blob([reason ?? '']).size > LONGEST_REASON)
      throw new DOMException(`The close reason must not be greater than ${LONGEST_REASON} UTF-8 bytes.`, 'SyntaxError')
    if (this.readyState > STATES.OPEN) return
    const wasOpen = this.readyState === STATES.OPEN
    this.readyState = STATES.CLOSING
    void this.#sending.then(() => {
      this.#server?.close(code, reason)
      this.#closed(wasOpen ? (code ?? 1005) : 1006, reason)
    })
  }

  #relay(real: WebSocket): void {
    real.binaryType = 'arraybuffer'
    this.#server = { send: (data) => real.send(data as string), close: (code, reason) => real.close(code, reason) }
    real.addEventListener('open', () => this.#opened(real.protocol))
    real.addEventListener('message', ({ data }) =>
      this.#receive(typeof data === 'string' ? data : new Uint8Array(data)),
    )
    real.addEventListener('close', ({ code, reason }) => this.#closed(code, reason))
  }

  #opened(protocol: string): void {
    this.#inTask(() => {
      if (this.readyState !== STATES.CONNECTING) return
      Object.assign(this, { readyState: STATES.OPEN, protocol })
      this.target.dispatchEvent(new Event('open'))
    })
  }

  #receive(given: Data): void {
    const buffer = typeof given === 'string' ? undefined : new Uint8Array(given).buffer
    this.#inTask(() => {
      const data = buffer ? (this.binaryType === 'blob' ? new Blob([buffer]) : buffer) : given
      if (this.readyState === STATES.OPEN)
        this.target.dispatchEvent(new MessageEvent('message', { data, origin: new URL(this.url).origin }))
    })
  }

  #closed(code: number = 1000, reason: string = ''): void {
    this.#inTask(() => {
      if (this.readyState === STATES.CLOSED) return
      this.readyState = STATES.CLOSED
      if (code === 1006) this.target.dispatchEvent(new Event('error'))
      this.target.dispatchEvent(new CloseEvent('close', { code, reason, wasClean: code !== 1006 }))
    })
  }

  /** Each event has a task of its own, so that code which awaits one can listen for the next. Fake timers stop no port. */
  #inTask(action: () => void): void {
    tasks.push(action)
    ports().port2.postMessage(undefined)
  }
}

const tasks: (() => void)[] = []
const ports = once(() => {
  const channel = new MessageChannel()
  channel.port1.onmessage = () => tasks.shift()!()
  return channel
})
