import type { RouteFilter } from '../../engine/engine'
import type { Reply } from '../../engine/reply'
import type { Answer, Route } from '../../engine/route'
import { reportError } from '../../instance/failures'
import type { Feature } from '../../instance/feature'
import type { Lookup } from '../../instance/lookup'

export const isSocketEntry: RouteFilter = ({ transport }) => transport === 'websocket'

/** A socket entry comes before a mapping of the same path, unless that mapping is a later override that refuses. */
export const webSockets: Feature = {
  around: (lookup, next) => (lookup.request.isSocket ? open(lookup, next) : next()),
}

async function open(lookup: Lookup, next: () => Answer): Promise<Reply | undefined> {
  if (lookup.pending && !lookup.options.isAsset) await lookup.pending
  const refusals = refusalsInFront(lookup)
  const accepted = await lookup.ask((route) => isSocketEntry(route) || refusals.includes(route))
  if (!accepted) {
    if (lookup.instances.some((instance) => instance.has('websocket')))
      lookup.ownReport = () => lookup.nearMissReport(isSocketEntry)
    return next()
  }
  lookup.exchange.onFault = (failure, isUnmatched) => {
    const { onUnmatched = 'fail' } = lookup.instances[0]!.options
    if (!isUnmatched) lookup.fail(failure)
    else if (onUnmatched === 'warn') console.warn(failure.message)
    else if (onUnmatched !== 'passthrough') lookup.fail(reportError(failure.message))
  }
  return accepted
}

/** In the entry's own source, a mapping such as a 426 is for the plain requests to that path. */
function refusalsInFront(lookup: Lookup): Route[] {
  const refusals: Route[] = []
  for (const { route } of lookup.matches()) {
    if (route.meta?.isRefusal) refusals.push(route)
    if (!isSocketEntry(route)) continue
    const own = refusals.length > 0 ? lookup.sourceOf(route) : []
    return refusals.filter((refusal) => !own.includes(refusal))
  }
  return []
}
