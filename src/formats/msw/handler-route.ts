import type { Location } from '../../basics/errors'
import type { Exchange } from '../../engine/exchange'
import { isBypass } from '../../engine/header-changes'
import type { Reply } from '../../engine/reply'
import type { Route } from '../../engine/route'
import { adviceIfDeclined } from '../matching/advice'
import { compareWithHandler } from './comparison'
import { callOf } from './handler-call'
import { reachOf } from './handler-target'
import type { HandlerRules, Runnable } from './rules'
import type { MswHandler } from './types'

const advice = adviceIfDeclined('Return a response from that handler')

/** An MSW handler as a route. Within its reach, the handler itself decides what it matches. */
export function handlerRoute(handler: MswHandler, location: () => Location, rules: HandlerRules): Route {
  const runnable = handler as unknown as Runnable
  const resolved = new WeakSet<Exchange>()

  const run = async (exchange: Exchange): Promise<Reply | undefined> => {
    const call = callOf(exchange.request)
    const runner = rules.runnerOf(runnable, exchange.session)
    const request = call.requestBy(rules)
    const resolutionContext = { baseUrl: rules.baseUrlOf(exchange.request), quiet: true }
    const result = await runner.run({ request, requestId: call.requestId, resolutionContext })
    if (result) {
      call.hasMatched = true
      runnable.isUsed = runner.isUsed
      if (!result.response) resolved.add(exchange)
    }
    const response = result?.response
    if (response && response.headers.get('x-msw-intention') !== 'passthrough') return rules.replyOf(response, exchange)
    call.keepChanges(request)
    return response && { kind: 'passthrough' }
  }

  return {
    label: handler.info.header,
    location,
    ...reachOf(handler, rules.warnsOfAnonymous),
    mayDecline: true,
    claimsAssets: true,
    transport: 'stream',
    meta: { handler },
    advice,
    explain: (exchange) =>
      resolved.has(exchange)
        ? undefined
        : compareWithHandler(handler.info, exchange.request, {
            isUsedUp: Boolean(runnable.options?.once && rules.runnerOf(runnable, exchange.session).isUsed),
            baseUrl: rules.baseUrlOf(exchange.request),
          }),
    // The handler that has sent a `bypass` request would otherwise answer it, without end.
    respond: (exchange) =>
      isBypass(exchange.request.headers)
        ? undefined
        : run(exchange).catch((error: unknown) => rules.recover(error, exchange)),
  }
}
