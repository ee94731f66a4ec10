import { Duplex } from 'node:stream'
import { noteProgress, realNextTick } from '../node/event-loop'
import { assignUntilReconnect } from './patch'

type Done = (error?: Error | null) => void

/** The two streams into which a client's socket is split. */
export interface Diversion {
  /** Reads what the client writes, and writes what it reads. */
  inner: Duplex
  /** The connection that the socket has or had, which the client no longer reaches. */
  outer: Duplex
}

/** Those that were made with `new TLSSocket`. Only one from `tls.connect` ever emits `secureConnect`. */
export const bareTlsSockets = new WeakSet<object>()

/** Carries chunks to one reader, and holds the writer back while that reader is full. */
class Lane {
  bytesCarried = 0
  #waiting?: Done

  constructor(
    private readonly push: (chunk: Buffer | null) => boolean,
    private readonly socket: Duplex & { connecting?: boolean },
  ) {}

  /** Once connected, and a tick later, since neither side expects an answer inside its own write. */
  send(chunk: Buffer | null, done: Done): void {
    const deliver = (): void => {
      this.bytesCarried += chunk?.length ?? 0
      this.#waiting = done
      noteProgress()
      if (this.push(chunk) || chunk === null) this.resume()
    }
    if (this.socket.connecting)
      this.socket.once(
        'encrypted' in this.socket && !bareTlsSockets.has(this.socket) ? 'secureConnect' : 'connect',
        deliver,
      )
    else realNextTick(deliver)
  }

  resume = (): void => {
    const done = this.#waiting
    this.#waiting = undefined
    done?.()
  }
}

type Chunks = { chunk: string | Uint8Array; encoding: BufferEncoding }[]

// Always a copy: either side may reuse its buffer.
const bufferOf = (chunk: string | Uint8Array, encoding: BufferEncoding): Buffer =>
  typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk)

function writesTo(lane: Lane): Pick<Duplex, '_write' | '_writev' | '_final'> {
  return {
    _write: (chunk: string | Uint8Array, encoding, done) => lane.send(bufferOf(chunk, encoding), done),
    _writev: (chunks: Chunks, done) =>
      lane.send(Buffer.concat(chunks.map(({ chunk, encoding }) => bufferOf(chunk, encoding))), done),
    _final: (done) => lane.send(null, done),
  }
}

/** Puts us between a client and its socket. The socket stays the same object, with its listeners and its time-out. */
export function divert(socket: Duplex & { connecting?: boolean; _unrefTimer?(): void }): Diversion {
  const { push, _read, _write, _final } = socket
  const inner = new Duplex()
  const outer = new Duplex({
    allowHalfOpen: false,
    // Asked too early, Node would put the call off, and then make it on the method that has replaced this one.
    read: (size) =>
      socket.connecting ? socket.once('connect', () => _read.call(socket, size)) : _read.call(socket, size),
    write: (chunk, encoding, done) => _write.call(socket, chunk, encoding, done),
    final: (done) => (_final ? _final.call(socket, done) : done()),
  })
  const laneTo = (reader: Duplex, deliver: Duplex['push']): Lane =>
    new Lane((chunk) => {
      if (reader.destroyed) return true
      // Traffic starts the idle time-out afresh.
      socket._unrefTimer?.()
      return deliver.call(reader, chunk)
    }, socket)
  const [toInner, toClient] = [laneTo(inner, inner.push), laneTo(socket, push)]

  Object.assign(inner, writesTo(toClient), { _read: toInner.resume })
  assignUntilReconnect(socket, {
    ...writesTo(toInner),
    _read: toClient.resume,
    push: (chunk: unknown) => outer.push(chunk),
  })
  Object.defineProperties(socket, {
    bytesRead: { get: () => toClient.bytesCarried, configurable: true },
    bytesWritten: { get: () => toInner.bytesCarried, configurable: true },
  })
  inner.on('error', () => {}).once('close', () => inner.writableFinished || toClient.send(null, () => {}))
  socket.once('close', () => [inner, outer].forEach((side) => side.destroy()))
  return { inner, outer }
}
