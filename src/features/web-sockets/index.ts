import type { RouteFilter } from '../../engine/engine'
import type { Reply } from '../../engine/reply'
import type { Answer } from '../../engine/route'
import { reportError } from '../../instance/failures'
import type { Feature } from '../../instance/feature'
import type { Lookup } from '../../instance/lookup'

export const isSocketEntry: RouteFilter = ({ transport }) => transport === 'websocket'

/** A socket entry comes before a mapping of the same path, which can only refuse the connection or pass it on. */
export const webSockets: Feature = {
  around: (lookup, next) => (lookup.request.isSocket ? open(lookup, next) : next()),
}

async function open(lookup: Lookup, next: () => Answer): Promise<Reply | undefined> {
  const accepted = await lookup.ask(isSocketEntry)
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
