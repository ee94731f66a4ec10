import type { Exchange } from '../../engine/exchange'
import { fromResponse } from '../../engine/reply'
import type { Route } from '../../engine/route'
import type { Document } from '../../load/document'
import { adviceIfDeclined } from '../matching/advice'
import { compareWithHandler, isBypass } from './comparison'
import { reachOf } from './handler-target'
import type { MswHandler } from './types'

interface Runnable {
  isUsed?: boolean
  options?: { once?: boolean }
  resolver?: unknown
  /** How far a generator has got, in MSW 2 and in MSW 3. */
  resolverIterator?: unknown
  resolverGenerator?: unknown
  reset?(): void
  run(args: {
    request: Request
    requestId: string
    resolutionContext: { baseUrl: string }
  }): Promise<{ response?: Response } | null>
}

export function isMswHandler(source: Record<string, unknown>): source is Record<string, unknown> & MswHandler {
  return typeof source.run === 'function' && 'info' in source
}

export function isSocketHandler({ kind, __kind, run }: Record<string, unknown>): boolean {
  return typeof run === 'function' && (kind === 'websocket' || __kind === 'EventHandler')
}

/** With `once` or a generator, a handler notes its progress on itself, so each session has a view of its own. */
function freshView(handler: Runnable): Runnable {
  handler.isUsed = false
  // From a function that returns an iterator without being a generator.
  if (handler.resolverIterator ?? handler.resolverGenerator) handler.reset?.()
  const isGenerator = Object.prototype.toString.call(handler.resolver).includes('Generator')
  return handler.options?.once || isGenerator ? Object.assign(Object.create(handler), { isUsed: false }) : handler
}

const advice = adviceIfDeclined('Return a response from that handler')

/** An MSW handler as a route. Within its reach, the handler itself decides what it matches. */
export function handlerRoute(handler: MswHandler, origin: () => Document): Route {
  const runnable = handler as unknown as Runnable
  const viewIn = ({ session }: Exchange): Runnable => session.slot(handler, () => freshView(runnable))
  const resolved = new WeakSet<Exchange>()
  return {
    label: handler.info.header,
    location: () => ({ file: origin().name, ...origin().locate([], 'key') }),
    ...reachOf(handler),
    mayDecline: true,
    claimsAssets: true,
    transport: 'stream',
    advice,
    explain: (exchange) =>
      resolved.has(exchange)
        ? undefined
        : compareWithHandler(
            handler.info,
            exchange.request,
            Boolean(runnable.options?.once && viewIn(exchange).isUsed),
          ),
    respond: async (exchange) => {
      const { request } = exchange
      if (isBypass(request)) return undefined
      const view = viewIn(exchange)
      // With the request's own origin as the base, a relative path matches any origin, as it does in a file.
      const resolutionContext = { baseUrl: request.url.origin }
      const result = await view.run({
        request: request.toRequest(),
        requestId: Math.random().toString(16).slice(2),
        resolutionContext,
      })
      if (!result) return undefined
      runnable.isUsed = view.isUsed
      const { response } = result
      if (!response) resolved.add(exchange)
      return response?.headers.get('x-msw-intention') === 'passthrough'
        ? { kind: 'passthrough' }
        : response && fromResponse(response)
    },
  }
}
