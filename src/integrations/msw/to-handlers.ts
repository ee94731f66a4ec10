import { http, HttpResponse, passthrough, type RequestHandler } from 'msw'
import { toBytes } from '../../basics/text'
import { settingsOf } from '../../engine/fetch-settings'
import { applyChanges } from '../../engine/header-changes'
import { isDevServerTraffic, watchAssetRequests } from '../../hosts/web/browser-traffic'
import { refuseExtra } from '../../instance/arguments'
import { dispatch } from '../../instance/dispatch'
import { instanceOf } from '../../instance/instance-of'
import type { Mocks } from '../../instance/types'
import { networkPastMsw } from '../../hosts/browser/network'

/**
 * Handlers for your own MSW 2 or 3. A request that no mock answers goes on to your other handlers, and then to
 * MSW's own handling of unhandled requests, unless the option `onUnmatched` is set.
 */
export function toHandlers(mocks: Mocks, ...extra: never[]): RequestHandler[] {
  refuseExtra('toHandlers', extra, 'Call it once for each instance, and give options to loadMocks.')
  const instance = instanceOf(mocks, 'toHandlers')
  const isAsset = watchAssetRequests()
  // One handler, because MSW tries its handlers one by one and awaits each.
  const handler = http.all(/^https?:/, async ({ request }) => {
    const options = { network: networkPastMsw, leavesUnmatched: true, isAsset: isAsset(request, [instance]) }
    if (typeof ServiceWorker !== 'undefined' && isDevServerTraffic(request.url)) return undefined
    const outcome = await dispatch(
      [instance],
      Object.assign(request.clone(), { settings: settingsOf(request) }),
      options,
    )
    if (outcome.kind === 'passthrough') {
      applyChanges(request.headers, outcome.headerChanges)
      return outcome.isUnmatched ? undefined : passthrough()
    }
    if (!outcome.kind)
      return new HttpResponse(
        (typeof outcome.body === 'string' ? toBytes(outcome.body) : outcome.body) as BodyInit,
        outcome,
      )
    // No hook of ours runs in this host, so the console is the only place for the report.
    for (const failure of instance.scope.failures.splice(0)) console.error(failure)
    return HttpResponse.error()
  })
  return [handler]
}
