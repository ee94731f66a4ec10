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
  if (servers++ === 0 && 'WebSocket' in globalThis) stop = interception().interceptWebSocket(current, opening)
  return () => {
    if (--servers > 0) return
    stop?.()
    stop = undefined
  }
}

/** Says yes once for each such socket. */
export function isRealSocket(url: string): boolean {
  const entry = [...opening].find((each) => each.url === url)
  return entry !== undefined && opening.delete(entry)
}
