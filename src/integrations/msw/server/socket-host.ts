import type { SocketConnection } from '../../../formats/msw/socket-types'
import type { LookupOptions } from '../../../instance/lookup'
import type { MockInstance } from '../../../instance/mock-instance'
import { onDemand } from '../../../load/on-demand'

export interface SocketOptions extends LookupOptions {
  /** Set for a socket of the global class. */
  connection?: SocketConnection
}

const interception = onDemand(() => import('./intercept-web-socket'))

/** The URLs of the real sockets that are being opened. Their handshakes reach the mocks a second time, by Node's sockets. */
const opening = new Set<{ url: string }>()
let servers = 0
let stop: (() => void) | undefined

/** Takes over the global `WebSocket` for as long as any server listens. Returns the function that gives it back. */
export function hostSockets(current: () => MockInstance[]): () => void {
  if (servers++ === 0 && 'WebSocket' in globalThis) stop = interceptOnFirstUse(current)
  return () => {
    if (--servers > 0) return
    stop?.()
    stop = undefined
  }
}

/** Most test files open no socket, and loading the interceptor would take a tenth of the server's start. */
function interceptOnFirstUse(current: () => MockInstance[]): () => void {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'WebSocket')
  const start = (): (() => void) => interception().interceptWebSocket(current, opening)
  if (!original?.configurable) return start()
  const restore = (): void => void Object.defineProperty(globalThis, 'WebSocket', original)
  let stopIntercepting: (() => void) | undefined
  let isOver = false
  const get = (): unknown => {
    restore()
    // A runner that takes back a stub may put this getter in place again at any later time.
    if (!isOver) stopIntercepting ??= start()
    return globalThis.WebSocket
  }
  const set = (value: unknown): void => (restore(), void Reflect.set(globalThis, 'WebSocket', value))
  Object.defineProperty(globalThis, 'WebSocket', { get, set })
  return () => {
    isOver = true
    if (Object.getOwnPropertyDescriptor(globalThis, 'WebSocket')?.get === get) restore()
    stopIntercepting?.()
  }
}

/** Says yes once for each such socket. */
export function isRealSocket(url: string): boolean {
  const entry = [...opening].find((each) => each.url === url)
  return entry !== undefined && opening.delete(entry)
}
