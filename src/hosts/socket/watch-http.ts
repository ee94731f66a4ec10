import http from 'node:http'
import https from 'node:https'
import type { Socket } from 'node:net'
import { originOf, peerOf, urlOf } from './address'
import type { Connections } from './connections'
import { overlay, patch } from './patch'
import { isMarkedReal } from './real-mark'
import { Sender } from './sender'
import type { ConnectWatcher } from './watch-connects'

/** The methods by which Node's agents get a socket. Third-party agents build on them too. */
interface AgentInternals extends http.Agent {
  options: http.AgentOptions
  addRequest(request: Noted, options: http.RequestOptions, ...legacy: unknown[]): void
  createSocket(request: Noted, options: http.RequestOptions, done: unknown): void
}

/** What only its agent is told of a request. It is kept on the request, which is quicker than a WeakMap. */
const NOTE = Symbol('mockweave.note')
type Noted = http.ClientRequest & { [NOTE]?: Pick<Sender, 'origin' | 'passes' | 'via'> }

/** Sees each request of `node:http`, however its `request` function was come by. */
export function watchHttp(connections: Connections, connects: ConnectWatcher): (() => void)[] {
  const agents = http.Agent.prototype as AgentInternals
  const concerns = (request: Noted): boolean =>
    !request[NOTE]?.passes &&
    connections.concerns('node:http', urlOf(originOfRequest(request), request.method, request.path), request.method)

  const addingWith = (addRequest: AgentInternals['addRequest']): AgentInternals['addRequest'] =>
    function (this: AgentInternals, request, options, ...legacy) {
      if (typeof options !== 'object' || request[NOTE]) return addRequest.call(this, request, options, ...legacy)
      const note = { origin: originOf(request.protocol, options.host, options.port), passes: isMarkedReal(options) }
      request[NOTE] = note
      if (this.createSocket === agents.createSocket || !concerns(request))
        return addRequest.call(this, request, options)
      // An agent for a proxy, SOCKS or the like would connect before we could step in. It is kept for passing through.
      request[NOTE] = { ...note, via: { ...options, protocol: request.protocol, agent: this } }
      // One that does not descend from Node's keeps no pool.
      if (!this.createSocket) request.shouldKeepAlive = false
      plainAgentLike(this, request).addRequest(request, options)
    }

  return [
    patch(agents, 'addRequest', addingWith),

    // Some agents do not descend from Node's. They show only as a request is given its agent.
    overlay(http.ClientRequest.prototype, 'agent', {
      set(this: http.ClientRequest, agent: AgentInternals | undefined) {
        Object.defineProperty(this, 'agent', { value: agent, configurable: true, enumerable: true, writable: true })
        if (!agent || Object.prototype.isPrototypeOf.call(agents, agent)) return
        const { addRequest } = agent
        agent.addRequest = (...args) => {
          agent.addRequest = addRequest
          addingWith(addRequest).apply(agent, args)
        }
      },
    }),

    patch(
      agents,
      'createSocket',
      (createSocket) =>
        function (this: AgentInternals, request, ...rest) {
          const { claim } = connects
          connects.claim = () => concerns(request)
          try {
            createSocket.call(this, request, ...rest)
          } finally {
            connects.claim = claim
          }
        },
    ),

    patch(
      http.ClientRequest.prototype,
      'onSocket',
      (onSocket) =>
        function (this: Noted, socket: Socket | undefined, ...rest: unknown[]) {
          if (socket && !socket.destroyed && !isMarkedReal(socket)) {
            connects.stopSniffing(socket)
            const connection =
              connections.of(socket) ?? (concerns(this) ? connections.take(socket, peerOf(socket)) : undefined)
            const sender = new Sender('node:http', connections.current())
            connection?.expect(Object.assign(sender, { origin: originOfRequest(this) }, this[NOTE]))
          }
          Reflect.apply(onSocket, this, [socket, ...rest])
        },
    ),
  ]
}

function originOfRequest(request: Noted): string {
  const noted = request[NOTE]?.origin
  if (noted) return noted
  const named = `${request.protocol}//${String(request.getHeader('host') ?? request.host)}`
  return URL.canParse(named) ? new URL(named).origin : originOf(request.protocol, request.host, undefined)
}

function plainAgentLike({ options }: AgentInternals, { protocol }: http.ClientRequest): AgentInternals {
  return new (protocol === 'https:' ? https : http).Agent({ timeout: options?.timeout }) as AgentInternals
}
