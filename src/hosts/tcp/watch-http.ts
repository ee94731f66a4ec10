import http from 'node:http'
import https from 'node:https'
import type { Socket } from 'node:net'
import { captureScopes } from '../node/scope'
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

/** Kept on the request, which is quicker than a WeakMap. */
const SENDER = Symbol('mockweave.sender')
type Noted = http.ClientRequest & { [SENDER]?: Sender; agent?: AgentInternals }

/** Sees each request of `node:http`, however its `request` function was come by. */
export function watchHttp(connections: Connections, connects: ConnectWatcher): (() => void)[] {
  const agents = http.Agent.prototype as AgentInternals
  /** The requests that wait in an agent's queue. */
  const waiting = new Map<Noted, http.RequestOptions>()
  const senderOf = (request: Noted, origin?: string): Sender =>
    (request[SENDER] ??= Object.assign(new Sender('node:http', connections.current()), {
      origin: origin ?? originByHeader(request),
    }))
  const concerns = (request: Noted): boolean => {
    const sender = senderOf(request)
    const { method, path } = request
    return connections.concerns('node:http', urlOf(sender.origin!, method, path), method, sender)
  }

  const addingWith = (addRequest: AgentInternals['addRequest']): AgentInternals['addRequest'] =>
    function (this: AgentInternals, request: Noted, options, ...legacy) {
      if (typeof options !== 'object' || request[SENDER]) return addRequest.call(this, request, options, ...legacy)
      const sender = senderOf(request, originOf(request.protocol, options.host, options.port))
      sender.passes = isMarkedReal(options)
      if (this.createSocket === agents.createSocket || !concerns(request)) {
        if (this.maxSockets < Infinity || this.maxTotalSockets < Infinity) waiting.set(request, options)
        return addRequest.call(this, request, options)
      }
      // An agent for a proxy, SOCKS or the like would connect before we could step in. It is kept for passing through.
      sender.via = { ...options, protocol: request.protocol, agent: this }
      // One that does not descend from Node's keeps no pool.
      if (!this.createSocket) request.shouldKeepAlive = false
      plainAgentLike(this, request).addRequest(request, options)
    }

  // Left in its queue, a request would get its socket when we are gone, and so reach the network.
  const answerWaiting = (): void => {
    for (const [request, options] of waiting) {
      const queues = (request.agent?.requests ?? {}) as unknown as Record<string, Noted[]>
      const [name, queue] = Object.entries(queues).find(([, list]) => list.includes(request)) ?? []
      if (!queue || !concerns(request)) continue
      queue.splice(queue.indexOf(request), 1)
      if (queue.length === 0) delete queues[name!]
      plainAgentLike(request.agent!, request).addRequest(request, options)
    }
  }

  return [
    answerWaiting,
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
          waiting.delete(this)
          if (socket && !connections.of(socket))
            connections.scopes.note(socket, (this[SENDER] ?? { inScopes: captureScopes() }).inScopes)
          if (socket && !socket.destroyed && !isMarkedReal(socket)) {
            connects.stopSniffing(socket)
            const connection =
              connections.of(socket) ?? (concerns(this) ? connections.take(socket, peerOf(socket)) : undefined)
            connection?.expect(senderOf(this))
          }
          Reflect.apply(onSocket, this, [socket, ...rest])
        },
    ),
  ]
}

function originByHeader(request: http.ClientRequest): string {
  const named = `${request.protocol}//${String(request.getHeader('host') ?? request.host)}`
  return URL.canParse(named) ? new URL(named).origin : originOf(request.protocol, request.host, undefined)
}

function plainAgentLike({ options }: AgentInternals, { protocol }: http.ClientRequest): AgentInternals {
  return new (protocol === 'https:' ? https : http).Agent({ timeout: options?.timeout }) as AgentInternals
}
