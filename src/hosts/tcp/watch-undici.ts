import { channel, subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { Duplex } from 'node:stream'
import { realNextTick } from '../node/event-loop'
import { originOf, peerOf, urlOf, type ConnectOptions } from './address'
import type { Connections } from './connections'
import { currentFetchCall } from './fetch-call'
import { Sender } from './sender'
import { senderFromQueue, watchQueues } from './undici-queues'
import { spareUndiciFakeTimers } from './undici-timers'
import { noteSent, noteUnsent } from './unsent'
import type { ConnectWatcher } from './watch-connects'
import type { Http2Watcher } from './watch-http2'

interface UndiciRequest {
  origin: string | URL
  method: string
  path: string
  aborted?: boolean
}

interface Notices {
  'undici:request:create': { request: UndiciRequest }
  'undici:request:error': { request: UndiciRequest }
  'undici:client:beforeConnect': { connectParams: { protocol: string; hostname: string; port: string } }
  'undici:client:sendHeaders': { request: UndiciRequest; socket: Duplex & { alpnProtocol?: string } }
}

// Each tracer needs one of these to end its span, and we listen to neither.
const TRACED = ['undici:request:headers', 'undici:request:trailers'].map((name) => channel(name))

function listen<Name extends keyof Notices>(name: Name, listener: (notice: Notices[Name]) => void): () => void {
  const onMessage = listener as (notice: unknown) => void
  subscribe(name, onMessage)
  return () => void unsubscribe(name, onMessage)
}

/** Of the requests that have not been written yet. They may outlast the interception under which they were made. */
const senders = new Map<UndiciRequest, Sender>()

/** Sees each request of every copy of undici, the one in Node's `fetch` too, by the notices that they publish. */
export function watchUndici(connections: Connections, connects: ConnectWatcher, http2: Http2Watcher): (() => void)[] {
  const senderNow = (): Sender => {
    const call = currentFetchCall()
    return call ? new Sender('fetch', call.instances, call) : new Sender('undici', connections.current())
  }
  const senderOf = ({ origin, method }: UndiciRequest, sender: Sender = senderNow()): Sender => {
    sender.origin = URL.canParse(origin) ? new URL(origin).origin : undefined
    const { call } = sender
    if (call?.decided && method !== 'CONNECT') {
      Object.assign(sender, { decided: call.decided, passes: call.decided.kind === 'passthrough' })
      call.decided = undefined
    }
    return sender
  }
  const forget = (request: UndiciRequest): void => {
    senders.delete(request)
    noteSent(request)
  }

  return [
    watchQueues(senderNow),

    listen('undici:request:create', ({ request }) => {
      const sender = senderOf(request, senderFromQueue(request))
      senders.set(request, sender)
      if (sender.instances.length > 0) noteUnsent(request, () => request.aborted === true)
      spareUndiciFakeTimers()
    }),

    listen('undici:request:error', ({ request }) => forget(request)),

    listen('undici:client:beforeConnect', ({ connectParams: { protocol, hostname, port } }) => {
      const origin = originOf(protocol, hostname, port)
      const waiting = [...senders].filter(([, sender]) => sender.origin === origin)
      const claim = (options: ConnectOptions): boolean | undefined => {
        if (!options.path && originOf(protocol, options.host, options.port) !== origin) return undefined
        connects.claim = undefined
        if (waiting.length === 0) return connections.concerns('undici', origin)
        // To a proxy, the request says more than the connection does.
        return waiting.some(([{ method, path }, sender]) =>
          connections.concerns(sender.client, urlOf(origin, method, path), undefined, sender),
        )
      }
      connects.claim = claim
      // A connector of the user's may never connect, or only later.
      realNextTick(() => connects.claim === claim && (connects.claim = undefined))
    }),

    listen('undici:client:sendHeaders', ({ request, socket }) => {
      const sender = senders.get(request) ?? senderOf(request)
      forget(request)
      // Bun's own `fetch` gives notice too, but has no socket to take.
      if (typeof socket.write !== 'function') return
      if (socket.alpnProtocol === 'h2') return http2.expect(sender)
      connects.stopSniffing(socket)
      const { method, path } = request
      const concerns = (): boolean =>
        connections.concerns(
          sender.client,
          urlOf(sender.origin ?? peerOf(socket), method, path),
          method === 'CONNECT' ? undefined : method,
          sender,
        )
      if (!connections.of(socket)) connections.scopes.note(socket, sender.inScopes)
      const connection = connections.of(socket) ?? (concerns() ? connections.take(socket, peerOf(socket)) : undefined)
      connection?.expect(sender)
    }),
  ]
}

/** Whether a tracer such as OpenTelemetry or Sentry is listening to undici. It would see nothing of a request that skips undici. */
export function isUndiciTraced(): boolean {
  return TRACED.some(({ hasSubscribers }) => hasSubscribers)
}
