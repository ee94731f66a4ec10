import type { Exchange } from './exchange'

export type Data = string | Uint8Array

/** One end of a WebSocket, as the other end sees it. */
export interface Peer {
  send(data: Data): void
  close(code?: number, reason?: string): void
}

/** What a test can push. `event` and `id` are for an event stream. */
export interface Push {
  data: Data
  isJson: boolean
  event?: string
  id?: string
}

/** An open socket or a held stream. */
export interface Channel {
  /** The request that opened it. */
  exchange: Exchange
  push(message: Push): void
  close(code?: number, reason?: string): void
}
