import { CancelableCloseEvent, CancelableMessageEvent } from '@mswjs/interceptors/WebSocket'
import type { MaybeAsync } from '../../basics/maybe-async'
import { tagOf } from '../../basics/non-data'
import type { Data, Peer } from '../../engine/channel'
import type { SocketData } from './socket-types'

// MSW makes these two objects only for the global `WebSocket`. These stand in for them, whatever the client is.

const [CONNECTING, OPEN] = [0, 1]

/** Only a Blob has to be waited for. Bytes are copied, since the sender may use its buffer again. */
export function toData(data: SocketData): MaybeAsync<Data> {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice()
  if (tagOf(data).endsWith('ArrayBuffer')) return new Uint8Array(data as ArrayBuffer).slice()
  if (!/^(Blob|File)$/.test(tagOf(data))) return String(data)
  return new Response(data as Blob).arrayBuffer().then((buffer) => new Uint8Array(buffer))
}

export class ClientEnd extends EventTarget {
  readonly id = Math.random().toString(16).slice(2)
  /** Gets each message of the client's that no listener has held back. */
  forward?: (data: Data) => void
  #isClosed = false
  #start!: (peer: Peer) => void
  /** Keeps in order what is sent before the socket is open, or while a Blob is read. */
  #sending = new Promise<Peer>((resolve) => (this.#start = resolve))

  constructor(readonly url: URL) {
    super()
  }

  send(data: SocketData): void {
    if (this.#isClosed) return
    const reading = toData(data)
    this.#sending = this.#sending.then(async (peer) => (peer.send(await reading), peer))
  }

  close(code: number = 1000, reason: string = ''): void {
    if (this.#isClosed) return
    void this.#sending.then((peer) => peer.close(code, reason))
    this.#closed(code, reason)
  }

  /** Connects the real client, and returns the end to which that client speaks. */
  attach(peer: Peer): Peer {
    this.#start(peer)
    return {
      send: (data) => {
        if (!this.#isClosed && this.dispatchEvent(messageOf(data, this.url))) this.forward?.(data)
      },
      close: (code = 1005, reason = '') => this.#closed(code, reason),
    }
  }

  #closed(code: number, reason: string): void {
    if (this.#isClosed) return
    this.#isClosed = true
    this.dispatchEvent(new CancelableCloseEvent('close', { code, reason, wasClean: code !== 1006 }))
  }
}

export class ServerEnd extends EventTarget {
  #real?: WebSocket
  #isLeft = false

  constructor(
    private readonly client: ClientEnd,
    private readonly open: () => WebSocket,
  ) {
    super()
  }

  get socket(): WebSocket {
    if (!this.#real) throw new Error('The real server is not connected. Call server.connect() first.')
    return this.#real
  }

  connect(): void {
    if (this.#real && this.#real.readyState <= OPEN) throw new Error('The real server is connected already')
    const { client } = this
    const real = (this.#real = this.open())
    this.#isLeft = false
    real.binaryType = 'arraybuffer'
    client.forward = (data) => this.send(data)
    client.addEventListener('close', () => real.close())
    real.addEventListener('open', () => this.dispatchEvent(new Event('open')))
    real.addEventListener('error', () => this.dispatchEvent(new Event('error', { cancelable: true })))
    real.addEventListener('message', (event) => {
      const data = toData(event.data) as Data
      if (this.dispatchEvent(messageOf(data, client.url))) client.send(data)
    })
    real.addEventListener('close', ({ code, reason, wasClean }) => {
      const goesOn = this.dispatchEvent(new CancelableCloseEvent('close', { code, reason, wasClean, cancelable: true }))
      // 1005 stands for no code, and cannot be sent.
      if (goesOn && !this.#isLeft) client.close(code === 1005 ? undefined : code, reason)
    })
  }

  send(data: SocketData): void {
    const { socket } = this
    const send = (): void => socket.send(data as string)
    if (socket.readyState === CONNECTING) socket.addEventListener('open', send, { once: true })
    else if (socket.readyState === OPEN) send()
  }

  /** The client's socket stays open. */
  close(): void {
    this.#isLeft = true
    this.socket.close()
  }
}

function messageOf(data: Data, { origin }: URL): Event {
  return new CancelableMessageEvent('message', { data, origin, cancelable: true })
}
