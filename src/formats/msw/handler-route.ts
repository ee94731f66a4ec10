import { fromResponse } from '../../engine/reply'
import type { Route } from '../../engine/route'
import type { Document } from '../../load/document'
import type { MswHandler } from './types'

interface Runnable {
  isUsed?: boolean
  options?: { once?: boolean }
  run(args: {
    request: Request
    requestId: string
    resolutionContext: { baseUrl: string }
  }): Promise<{ response?: Response } | null>
}

export function isMswHandler(source: Record<string, unknown>): source is Record<string, unknown> & MswHandler {
  return typeof source.run === 'function' && 'info' in source
}

/** An MSW handler as a route. Only the handler knows what it matches, so it is offered every request. */
export function handlerRoute(handler: MswHandler, origin: () => Document): Route {
  const runnable = handler as unknown as Runnable
  return {
    label: handler.info.header,
    location: () => ({ file: origin().name, ...origin().locate([], 'key') }),
    shape: { segments: [], open: true },
    checks: [],
    mayDecline: true,
    claimsAssets: true,
    live: 'stream',
    isGraphql: 'operationType' in handler.info,
    respond: async ({ request, session }) => {
      // A handler with `once` notes its use on itself, so each session has a view of its own.
      const view = session.slot(handler, (): Runnable => {
        runnable.isUsed = false
        return runnable.options?.once ? Object.assign(Object.create(runnable), { isUsed: false }) : runnable
      })
      // With the request's own origin as the base, a relative path matches any origin, as it does in a file.
      const resolutionContext = { baseUrl: request.url.origin }
      const result = await view.run({
        request: request.toRequest(),
        requestId: Math.random().toString(16).slice(2),
        resolutionContext,
      })
      if (result) runnable.isUsed = view.isUsed
      const response = result?.response
      return response?.headers.get('x-msw-intention') === 'passthrough'
        ? { kind: 'passthrough' }
        : response && fromResponse(response)
    },
  }
}
