import { andThen, type MaybeAsync } from '../../basics/maybe-async'
import type { Channel, Data, Peer } from '../../engine/channel'
import type { Exchange } from '../../engine/exchange'
import { logMessage } from '../../engine/log-message'
import type { HeaderList, HttpReply } from '../../engine/reply'
import { offeredProtocols } from '../matching/socket'
import { ClientEnd, ServerEnd, toData } from './socket-ends'
import type { SocketConnection } from './socket-types'

/** The objects that `ws` handlers get for a socket, and the reply that accepts it. `given` are MSW's own, where a host has those. */
export function openConnection(
  exchange: Exchange,
  given: SocketConnection | undefined,
): { connection: SocketConnection; reply: HttpReply } {
  const protocols = offeredProtocols(exchange)
  const headers: HeaderList = protocols[0] ? [['sec-websocket-protocol', protocols[0]]] : []
  if (given) return { connection: enter(exchange, given), reply: { status: 101, headers } }

  const { href } = exchange.request
  const client = new ClientEnd(new URL(href))
  const server = new ServerEnd(client, () => exchange.services.openSocket(href, protocols))
  const info = { protocols: protocols.length > 1 ? protocols : protocols[0] }
  const connection = enter(exchange, { client, server, info } as SocketConnection)
  const converse = (peer: Peer): Peer => {
    const over = new AbortController()
    client.addEventListener('close', () => over.abort())
    void exchange.wait(Infinity, over.signal).then(() => client.close())
    return client.attach(peer)
  }
  return { connection, reply: { status: 101, headers, converse } }
}

/** Lets `mocks.send` and `mocks.messages` reach the socket. */
function enter(exchange: Exchange, connection: SocketConnection): SocketConnection {
  const { client } = connection
  const { channels } = exchange.session
  const log = (data: Data): MaybeAsync<void> => void logMessage(exchange, data)
  const channel: Channel = {
    exchange,
    push: ({ data }) => client.send(data),
    close: (code, reason) => client.close(code, reason),
  }
  channels.add(channel)
  client.addEventListener('message', ({ data }) => void andThen(toData(data), log))
  client.addEventListener('close', () => channels.delete(channel))
  return connection
}
