import { once } from '../../basics/once'
import type { Data, Peer } from '../../engine/channel'
import { headerOf } from '../../engine/reply'
import type { Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { isDevServerSocket } from '../web/browser-traffic'
import { dispatchSocket } from '../web/page-socket'

const STATES = { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 }

/** A service worker sees no sockets, so the page's class is replaced. MSW's would open before the mocks are asked. */
export function interceptWebSockets(current: () => MockInstance[]): void {
  const Real = WebSocket
  globalThis.WebSocket = new Proxy(Real, {
    construct(target, [address, offered = []]: [string | URL, (string | string[])?], newTarget) {
      const url = new URL(address, document.baseURI).href.replace(/^http/, 'ws')
      const protocols = [offered].flat()
      const instances = current()
      if (
        isDevServerSocket(url, protocols) ||
        !instances.some((instance) => instance.isLoading || instance.has('websocket'))
      )
        return Reflect.construct(target, [address, offered], newTarget)
      return new MockedSocket(
        url,
        dispatchSocket(instances, url, protocols, [location.host]),
        () => new Real(url, protocols),
      )
    },
    get: (target, key) =>
      key === Symbol.hasInstance
        ? (value: unknown): boolean => value instanceof Real || value instanceof MockedSocket
        : Reflect.get(target, key),
  })
}

class MockedSocket extends EventTarget {
  readyState = STATES.CONNECTING
  protocol = ''
  extensions = ''
  binaryType = 'blob'
  bufferedAmount = 0
  #server?: Peer
  /** Keeps messages in order while a Blob is read. */
  #sending: Promise<unknown> = Promise.resolve()

  constructor(
    readonly url: string,
    deciding: Promise<Outcome>,
    connect: () => WebSocket,
  ) {
    super()
    Object.assign(this, STATES)
    for (const type of ['open', 'message', 'error', 'close']) {
      Reflect.set(this, `on${type}`, null)
      this.addEventListener(type, (event) =>
        (Reflect.get(this, `on${type}`) as EventListener | null)?.call(this, event),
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
      this.dispatchEvent(new Event('open'))
    })
  }

  #receive(given: Data): void {
    const buffer = typeof given === 'string' ? undefined : new Uint8Array(given).buffer
    this.#inTask(() => {
      const data = buffer ? (this.binaryType === 'blob' ? new Blob([buffer]) : buffer) : given
      if (this.readyState === STATES.OPEN)
        this.dispatchEvent(new MessageEvent('message', { data, origin: new URL(this.url).origin }))
    })
  }

  #closed(code: number = 1000, reason: string = ''): void {
    this.#inTask(() => {
      if (this.readyState === STATES.CLOSED) return
      this.readyState = STATES.CLOSED
      if (code === 1006) this.dispatchEvent(new Event('error'))
      this.dispatchEvent(new CloseEvent('close', { code, reason, wasClean: code !== 1006 }))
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
