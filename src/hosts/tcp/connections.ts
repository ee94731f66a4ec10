import type { Duplex } from 'node:stream'
import { letsAllThrough, mayAnswer, namesOrigin } from '../../instance/prefilter'
import type { MockInstance } from '../../instance/mock-instance'
import { Connection } from './connection'
import { mayBeOwnServer } from './own-server'
import { ScopeCarrier } from './scope-carrier'
import type { Client, Sender } from './sender'
import type { Upstream } from './upstream'

/** Every socket that we have diverted, also under an earlier interception: an HTTP/2 session may outlive one. */
const bySocket = new WeakMap<object, Connection>()

/** The connections of one interception, and the rule for which to take. */
export class Connections {
  readonly scopes = new ScopeCarrier()
  readonly #open = new Set<Connection>()

  constructor(readonly current: () => MockInstance[]) {}

  /** Whether the mocks have any say in what `client` sends to `url`. Without a method, only its origin is known. */
  concerns(client: Client, url: string, method?: string, sender?: Sender): boolean {
    const { instances = this.current(), scopes, passes } = sender ?? {}
    if (passes || letsAllThrough(instances, new URL(url).origin)) return false
    // Whether it is for a socket shows only later.
    if (client === 'undici' && !mayBeOwnServer(instances, url, client, true)) return true
    return !mayBeOwnServer(instances, url, client) || mayAnswer(instances, url, method, scopes)
  }

  /**
   * Whether to stand in for a server before any request is known. A session with the test's own server must not be
   * relayed for a mock that fits every origin: its matching requests are picked off one by one.
   */
  standsInFor(client: Client, origin: string): boolean {
    const instances = this.current()
    return (
      this.concerns(client, origin) && (!mayBeOwnServer(instances, origin, client) || namesOrigin(instances, origin))
    )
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
    socket.prependOnceListener('close', () => {
      this.#open.delete(connection)
      bySocket.delete(socket)
    })
    return connection
  }

  retire(which: (connection: Connection) => boolean): void {
    for (const connection of this.#open) if (which(connection)) connection.retire()
  }
}
