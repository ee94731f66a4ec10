import { WebSocketInterceptor, type WebSocketConnectionData } from '@mswjs/interceptors/WebSocket'
import { isSocketEntry } from '../../../features/web-sockets'
import { toData } from '../../../formats/msw/socket-ends'
import type { SocketConnection } from '../../../formats/msw/socket-types'
import { openingOf } from '../../../hosts/web/page-socket'
import type { HttpReply } from '../../../engine/reply'
import { dispatch, type DispatchOptions } from '../../../instance/dispatch'
import type { MockInstance } from '../../../instance/mock-instance'
import { REFUSAL_NAME } from './unhandled'

/**
 * Replaces the global `WebSocket` with MSW's own class. So a `ws` handler gets the very objects that the client sends, and
 * all events come in the order that a suite knows.
 */
export function interceptWebSocket(current: () => MockInstance[], opening: Set<{ url: string }>): () => void {
  const interceptor = new WebSocketInterceptor()
  interceptor.apply()
  interceptor.on('connection', (connection) => {
    noteRealSockets(connection, opening)
    return connect(connection, current())
  })
  return () => interceptor.dispose()
}

async function connect(connection: WebSocketConnectionData, instances: readonly MockInstance[]): Promise<void> {
  const { client, server, info } = connection
  const options: DispatchOptions & { connection: SocketConnection } = {
    connection,
    only: (route) => isSocketEntry(route) || !route.meta?.handler,
  }
  const outcome = await dispatch(instances, openingOf(client.url.href, [info.protocols ?? []].flat()), options)
  if (outcome.kind === 'passthrough') return server.connect()
  if (!outcome.kind && outcome.status === 101) return outcome.converse && converse(connection, outcome.converse)
  const cause = outcome.kind && (outcome.error ?? outcome.failure)
  // The interceptor closes the socket with the code 1011.
  if (outcome.kind && outcome.error && outcome.error.name !== REFUSAL_NAME) throw outcome.error
  client.socket.dispatchEvent(Object.assign(new Event('error'), { cause }))
  client.close(1006)
}

/** Lets a `socket` entry of a mock file talk to the client. */
function converse({ client }: WebSocketConnectionData, start: NonNullable<HttpReply['converse']>): void {
  const mock = start({
    send: (data) => {
      const buffer = typeof data === 'string' ? undefined : new Uint8Array(data).buffer
      client.send(buffer ? (client.socket.binaryType === 'blob' ? new Blob([buffer]) : buffer) : data)
    },
    // The interceptor drops what it has not yet delivered.
    close: (code, reason) => afterOpening(client.socket, () => client.close(code, reason)),
  })
  let sending = Promise.resolve()
  client.addEventListener('message', ({ data }) => {
    const reading = toData(data)
    sending = sending.then(async () => mock.send(await reading))
  })
  client.addEventListener('close', ({ code, reason }) => void sending.then(() => mock.close(code, reason)))
}

function afterOpening(socket: WebSocket, action: () => void): void {
  queueMicrotask(() => (socket.readyState === socket.CONNECTING ? socket.addEventListener('open', action) : action()))
}

function noteRealSockets({ client, server }: WebSocketConnectionData, opening: Set<{ url: string }>): void {
  const connectServer = server.connect.bind(server)
  server.connect = () => {
    const entry = { url: client.url.href }
    opening.add(entry)
    const forget = (): void => void opening.delete(entry)
    try {
      connectServer()
    } catch (error) {
      forget()
      throw error
    }
    for (const type of ['open', 'error', 'close']) server.socket.addEventListener(type, forget)
  }
}
