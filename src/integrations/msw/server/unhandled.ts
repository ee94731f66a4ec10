import type { Reply } from '../../../engine/reply'
import { markCollected, reportError } from '../../../instance/failures'
import type { Lookup } from '../../../instance/lookup'
import { onDemand } from '../../../load/on-demand'
import { MESSAGES } from './messages'
import type { ListenOptions, UnhandledRequestStrategy } from './types'

const assets = onDemand(() => import('./assets'))

/** An error of this name is that of a request which `onUnhandledRequest` has refused. */
export const REFUSAL_NAME = 'InternalError'

export function strategyOf(options: ListenOptions | undefined): UnhandledRequestStrategy {
  // MSW ignores what it does not know, but such a slip would let requests out that are meant to fail.
  const slip = Object.keys(options ?? {}).find((name) => /^onUn/i.test(name) && name !== 'onUnhandledRequest')
  if (slip) throw new TypeError(`listen has no option "${slip}". Write onUnhandledRequest.`)
  const strategy = options?.onUnhandledRequest || 'warn'
  if (typeof strategy === 'function' || ['bypass', 'warn', 'error'].includes(strategy)) return strategy
  throw new TypeError(`onUnhandledRequest must be 'bypass', 'warn', 'error' or a function, not "${String(strategy)}"`)
}

/** Applies `onUnhandledRequest`. Where MSW prints the request, this prints the near-miss report. */
export async function settleUnhandled(
  lookup: Lookup,
  request: Request,
  strategy: UnhandledRequestStrategy,
): Promise<Reply> {
  const heading = lookup.request.isSocket ? MESSAGES.noSocketHandler : MESSAGES.noRequestHandler
  let isRefused = false
  const print = {
    warning: (): void => console.warn(`[MSW] Warning: ${heading}:\n\n${lookup.explain()}`),
    error: (): void => {
      const report = lookup.explain()
      console.error(`[MSW] Error: ${heading}:\n\n${report}`)
      isRefused = true
      // `mocks.verify()` throws it. It has been printed, so the backstop need not.
      const failure = reportError(report)
      markCollected(failure)
      lookup.fail(failure)
    },
  }
  if (typeof strategy === 'function') await strategy(request, print)
  else if (
    strategy !== 'bypass' &&
    (lookup.request.isSocket || !assets().isQuietAsset(request, lookup.instances[0]!.loader.root))
  )
    print[strategy === 'warn' ? 'warning' : 'error']()
  if (!isRefused) return { kind: 'passthrough' }
  return { kind: 'network-error', error: Object.assign(new Error(MESSAGES.refusal), { name: REFUSAL_NAME }) }
}
