import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { Duplex } from 'node:stream'
import { realNextTick } from '../node/event-loop'
import { originOf, peerOf, urlOf, type ConnectOptions } from './address'
import type { Connections } from './connections'
import { Sender } from './sender'
import { spareUndiciFakeTimers } from './undici-timers'
import type { ConnectWatcher } from './watch-connects'
import type { Http2Watcher } from './watch-http2'

interface UndiciRequest {
  origin: string | URL
  method: string
  path: string
}

interface Notices {
  'undici:request:create': { request: UndiciRequest }
  'undici:client:beforeConnect': { connectParams: { protocol: string; hostname: string; port: string } }
  'undici:client:sendHeaders': { request: UndiciRequest; socket: Duplex & { alpnProtocol?: string } }
}

function listen<Name extends keyof Notices>(name: Name, listener: (notice: Notices[Name]) => void): () => void {
  const onMessage = listener as (notice: unknown) => void
  subscribe(name, onMessage)
  return () => void unsubscribe(name, onMessage)
}

/** Sees each request of every copy of undici, the one in Node's `fetch` too, by the notices that they publish. */
export function watchUndici(connections: Connections, connects: ConnectWatcher, http2: Http2Watcher): (() => void)[] {
  const senders = new WeakMap<UndiciRequest, Sender>()
  const senderOf = ({ origin }: UndiciRequest): Sender =>
    Object.assign(new Sender('undici', connections.current()), {
      origin: URL.canParse(origin) ? new URL(origin).origin : undefined,
    })
  let latest: UndiciRequest | undefined

  return [
    listen('undici:request:create', ({ request }) => {
      senders.set((latest = request), senderOf(request))
      spareUndiciFakeTimers()
    }),

    listen('undici:client:beforeConnect', ({ connectParams: { protocol, hostname, port } }) => {
      const origin = originOf(protocol, hostname, port)
      // To a proxy, the request says more than the connection does.
      const isForLatest = latest && senders.get(latest)?.origin === origin
      const url = isForLatest ? urlOf(origin, latest!.method, latest!.path) : origin
      const claim = (options: ConnectOptions): boolean | undefined => {
        if (!options.path && originOf(protocol, options.host, options.port) !== origin) return undefined
        connects.claim = undefined
        return connections.concerns('undici', url)
      }
      connects.claim = claim
      // A connector of the user's may never connect, or only later.
      realNextTick(() => connects.claim === claim && (connects.claim = undefined))
    }),

    listen('undici:client:sendHeaders', ({ request, socket }) => {
      // Bun's own `fetch` gives notice too, but has no socket to take.
      if (typeof socket.write !== 'function') return
      const sender = senders.get(request) ?? senderOf(request)
      if (socket.alpnProtocol === 'h2') return http2.expect(sender)
      connects.stopSniffing(socket)
      if (!connections.of(socket)) connections.scopes.note(socket, sender.inScopes)
      const { method, path } = request
      const concerns = (): boolean =>
        connections.concerns(
          'undici',
          urlOf(sender.origin ?? peerOf(socket), method, path),
          method === 'CONNECT' ? undefined : method,
        )
      const connection = connections.of(socket) ?? (concerns() ? connections.take(socket, peerOf(socket)) : undefined)
      connection?.expect(sender)
    }),
  ]
}
