import type { EventEmitter } from 'node:events'
import type { IncomingMessage } from 'node:http'
import net from 'node:net'
import type { InScopes } from '../node/scope'
import { patch } from './patch'

type ClientSocket = EventEmitter & Partial<Pick<net.Socket, 'localPort' | 'remotePort'>>

/**
 * Carries `isolate` over a connection to a server of this process, as supertest makes one. The server would otherwise handle
 * every request in the context in which it began to listen.
 */
export class ScopeCarrier {
  readonly #clients = new Map<ClientSocket, InScopes | undefined>()
  #unpatch?: () => void

  /** Says in which scopes the next request on a real socket is sent. */
  note(socket: ClientSocket, inScopes: InScopes | undefined): void {
    const isKnown = this.#clients.has(socket)
    if (!inScopes && !isKnown) return
    if (!isKnown) socket.once('close', () => this.#clients.delete(socket))
    this.#clients.set(socket, inScopes)
    this.#unpatch ??= this.#watchServers()
  }

  stop = (): void => this.#unpatch?.()

  #watchServers(): () => void {
    const scopesOf = this.#scopesOf.bind(this)
    return patch(
      net.Server.prototype as EventEmitter,
      'emit',
      (emit) =>
        function (this: net.Server, event, ...args) {
          const inScopes = /^(request|checkContinue|upgrade)$/.test(String(event)) && scopesOf(args[0])
          if (!inScopes) return emit.call(this, event, ...args)
          // The events of a body come from the connection, which knows nothing of the scopes.
          const request: EventEmitter = args[0]
          const emitOfRequest = request.emit
          request.emit = (...given) => inScopes(() => emitOfRequest.apply(request, given))
          return inScopes(() => emit.call(this, event, ...args))
        },
    )
  }

  #scopesOf(request: Partial<IncomingMessage> | undefined): InScopes | undefined {
    const { localPort, remotePort } = request?.socket ?? {}
    if (remotePort === undefined) return undefined
    for (const [client, inScopes] of this.#clients)
      if (client.localPort === remotePort && client.remotePort === localPort) return inScopes
    return undefined
  }
}
