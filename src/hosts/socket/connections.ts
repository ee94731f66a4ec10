import type { Duplex } from 'node:stream'
import { letsAllThrough, possibleRoutes } from '../../instance/interest'
import type { MockInstance } from '../../instance/mock-instance'
import { Connection } from './connection'
import { mayBeOwnServer } from './own-server'
import type { Client } from './sender'
import type { Upstream } from './upstream'

/** Every socket that we have diverted, also under an earlier interception: an HTTP/2 session may outlive one. */
const bySocket = new WeakMap<object, Connection>()

/** The connections of one interception, and the rule for which to take. */
export class Connections {
  readonly #open = new Set<Connection>()

  constructor(readonly current: () => MockInstance[]) {}

  /** Whether the mocks have any say in what `client` sends to `url`. Without a method, only its origin is known. */
  concerns(client: Client, url: string, method?: string): boolean {
    const instances = this.current()
    if (letsAllThrough(instances, new URL(url).origin)) return false
    return !mayBeOwnServer(instances, url, client) || possibleRoutes(instances, url, method).length > 0
  }

  /** Also sees through the wrapper that Node lays around a socket without a handle. */
  of(socket: object | undefined): Connection | undefined {
    return socket && (bySocket.get(socket) ?? bySocket.get((socket as { stream: object }).stream))
  }

  /** Diverts a socket. Without an `upstream` it is a real one. */
  take(socket: Duplex, origin: string, upstream?: Upstream): Connection {
    const connection = new Connection(socket, origin, this.current, upstream)
    bySocket.set(socket, connection)
    this.#open.add(connection)
    socket.once('close', () => this.#open.delete(connection))
    return connection
  }

  retire(which: (connection: Connection) => boolean): void {
    for (const connection of this.#open) if (which(connection)) connection.retire()
  }
}
