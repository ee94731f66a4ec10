import type { Location } from '../../basics/errors'
import { DISTANCE, type Check } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import type { Reply } from '../../engine/reply'
import type { Route } from '../../engine/route'
import { ANYWHERE } from '../../engine/target'
import { onDemand, whenLoaded } from '../../load/on-demand'
import { IS_SOCKET } from '../matching/socket'
import { callOf } from './handler-call'
import { isSocketHandler, memberNamed } from './recognition'
import type { HandlerRules } from './rules'
import type { SocketConnection } from './socket-types'
import type { MswSocketHandler } from './types'

const connections = onDemand(() => import('./socket-connection'))

interface Context {
  baseUrl?: string
}

/** The members of MSW's `WebSocketHandler` that mockweave uses. Its first versions take an event, and have no `run`. */
interface Connectable {
  url: string | RegExp
  parse(args: { url: URL; event: object; resolutionContext: Context }): unknown
  predicate(args: { url: URL; parsedResult: unknown }): boolean
  run?(connection: SocketConnection, context: Context): Promise<unknown>
}

/** A `ws` handler as a route. As in MSW, each handler that matches a socket gets it, and not only the first. */
export function socketRoute(handler: MswSocketHandler, location: () => Location, rules: HandlerRules): Route {
  const connectable = handler as unknown as Connectable
  const matchesUrl: Check = {
    name: 'url',
    test: (exchange) => {
      if (!exchange.request.isSocket) return true
      const url = new URL(exchange.request.href)
      const resolutionContext = contextOf(connectable, exchange, rules)
      const parsedResult = connectable.parse({ url, event: { data: { client: { url } } }, resolutionContext })
      return connectable.predicate({ url, parsedResult })
    },
    explain: ({ request }) => [
      { name: 'url', distance: DISTANCE.origin, detail: `expected ${connectable.url}, got ${request.href}` },
    ],
  }
  return {
    label: `socket ${connectable.url}`,
    location,
    target: ANYWHERE,
    checks: [IS_SOCKET, matchesUrl],
    transport: 'websocket',
    claimsAssets: true,
    meta: { handler },
    respond: (exchange) => accept(exchange, rules).catch((error: unknown) => rules.recover(error, exchange)),
  }
}

function contextOf({ url }: Connectable, { request }: Exchange, rules: HandlerRules): Context {
  const isRelative = typeof url === 'string' && url.startsWith('/')
  return { baseUrl: isRelative ? rules.baseUrlOf(request)?.replace('http', 'ws') : undefined }
}

async function accept(exchange: Exchange, rules: HandlerRules): Promise<Reply> {
  const { connection, reply } = await whenLoaded(() =>
    connections().openConnection(exchange, callOf(exchange.request).connection),
  )
  const handlers = Array.from(exchange.services.matches(exchange), ({ route }) => route.meta?.handler ?? {})
  for (const handler of new Set(handlers.filter(isSocketHandler) as unknown as Connectable[])) {
    if (handler.run) await handler.run(connection, contextOf(handler, exchange, rules))
    else await dispatchTo(handler, connection)
  }
  return reply
}

function dispatchTo(handler: Connectable, connection: SocketConnection): Promise<void> {
  const dispatch = memberNamed(Object.getPrototypeOf(handler), 'kDispatchEvent') as (event: object) => Promise<void>
  return dispatch.call(handler, { data: connection })
}
