import { messageOf, MockError } from '../basics/errors'
import type { Exchange, Network } from '../engine/exchange'
import { nearMissReport } from '../engine/near-miss'
import { fromResponse, type HttpReply, type Reply } from '../engine/reply'
import { RequestView, type IncomingRequest } from '../engine/request-view'
import type { Route } from '../engine/route'
import { reportError, type MockInstance } from './mock-instance'
import { isPassedThrough } from './passthrough'

/** What a host is to do with a request. `request` is set once its body has been read. */
export type Outcome =
  | (HttpReply & { request: RequestView })
  | { kind: 'passthrough'; request?: RequestView; isUnmatched?: boolean }
  | { kind: 'network-error'; failure?: Error; isUnmatched?: boolean }

export interface DispatchOptions {
  /** A browser's page or asset: only a mock that claims it answers, and it is never unmatched. */
  isAsset?: boolean
  /** Leave what is unmatched to the host, as `passthrough`. */
  leavesUnmatched?: boolean
  network?: Network
  /** Called when a mock has answered, and its delay begins. */
  onDelay?(): void
}

const MOST_FAILURES_KEPT = 100

const claimsAssets = (route: Route): boolean => route.claimsAssets === true

/** Offers an intercepted request to `instances`, newest first, and applies the options of the newest. It never rejects. */
export async function dispatch(
  instances: readonly MockInstance[],
  incoming: IncomingRequest,
  options: DispatchOptions = {},
): Promise<Outcome> {
  const newest = instances[0]
  if (!newest) return { kind: 'passthrough' }
  // Taken before any wait, so that a slow request stays with the test that sent it.
  const owners = instances.map((instance) => ({ instance, ...instance.scope }))
  let blamed = owners[0]!
  const fail = (failure: Error): void => {
    const { failures, instance } = blamed
    // A page or a server can run for days.
    if (failures.length < MOST_FAILURES_KEPT) failures.push(failure)
    instance.onFailure?.(failure)
  }
  try {
    if (instances.some(({ options: { passthrough } }) => passthrough && isPassedThrough(passthrough, incoming)))
      return { kind: 'passthrough' }
    const reading = RequestView.read(incoming, newest.loader.limits)
    const request =
      reading instanceof RequestView ? reading : await reading.catch((error: unknown) => bodyFailure(incoming, error))
    const exchanges: Exchange[] = []
    for (const owner of owners) {
      // The asset may be the very script that the load is waiting for.
      if (options.isAsset && owner.instance.isLoading) continue
      blamed = owner
      const exchange = owner.instance.newExchange(request, owner.session, options.network)
      exchanges.push(exchange)
      const reply = await owner.instance.answer(exchange, options.isAsset ? claimsAssets : undefined)
      if (reply?.delay) {
        if (reply.kind !== 'passthrough') options.onDelay?.()
        await exchange.wait(reply.delay)
      }
      if (reply) return toOutcome(reply, request)
    }
    if (options.isAsset) return { kind: 'passthrough', request, isUnmatched: true }

    const recording = instances.findIndex(({ recorder }) => recorder)
    if (recording !== -1) return toOutcome(await instances[recording]!.recorder!(exchanges[recording]!), request)
    blamed = owners[0]!
    if (options.leavesUnmatched && !newest.options.onUnmatched)
      return { kind: 'passthrough', request, isUnmatched: true }
    const policy = newest.options.onUnmatched ?? 'fail'
    if (policy === 'passthrough') return { kind: policy, request }

    const report = nearMissReport(
      exchanges.map((exchange, index) => ({ exchange, routes: instances[index]!.engine.routes(exchange.session) })),
    )
    const failure = reportError(report)
    if (policy === 'fail') fail(failure)
    if (policy === 'warn') console.warn(report)
    const result = typeof policy === 'function' ? await policy(request.toRequest(), report) : undefined
    if (result === 'passthrough') return { kind: result, request }
    return typeof result === 'object' && result !== null && 'status' in result
      ? toOutcome(fromResponse(result), request)
      : { kind: 'network-error', failure, isUnmatched: true }
  } catch (error) {
    // A client that gives up is no fault of a mock.
    if (!incoming.signal?.aborted) fail(error as Error)
    return { kind: 'network-error', failure: error as Error }
  }
}

function toOutcome(reply: Reply, request: RequestView): Outcome {
  if (!reply.kind) return { ...reply, request }
  return reply.kind === 'passthrough' ? { kind: 'passthrough', request } : { kind: 'network-error' }
}

function bodyFailure({ method, url }: IncomingRequest, cause: unknown): never {
  throw new MockError(`${messageOf(cause)}\nRequest: ${method} ${url}`, { cause })
}
