import { WebSocket as NodeWebSocket } from 'ws'
import { REAL } from '../tcp/real-mark'

/** Node 20 has no `WebSocket`, and that of later versions cannot be marked as real. */
export function openSocket(url: string, protocols: string[]): WebSocket {
  return new NodeWebSocket(url, protocols, REAL) as unknown as WebSocket
}
