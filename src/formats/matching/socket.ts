import type { Check } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'

export const IS_SOCKET: Check = {
  name: 'socket',
  signature: 'socket',
  test: ({ request }) => request.isSocket,
  explain: () => [{ name: 'socket', distance: 1.6, detail: 'expected a WebSocket, got a plain request' }],
}

export const offeredProtocols = ({ request }: Pick<Exchange, 'request'>): string[] =>
  request.headers.get('sec-websocket-protocol')?.split(/\s*,\s*/) ?? []
