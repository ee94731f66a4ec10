import { fromResponse, type Fault, type HeaderList, type HttpReply, type Reply } from '../engine/reply'
import type { IncomingRequest, RequestView } from '../engine/request-view'
import { reportError } from './failures'
import { Lookup, type LookupOptions } from './lookup'
import { possibleRoutes } from './prefilter'
import type { MockInstance } from './mock-instance'
import { isPassedThrough } from './passthrough'
import type { MockOptions } from './types'

/** What a host is to do with a request. `request` is set once its body has been read. */
export type Outcome =
  | (HttpReply & { request: RequestView })
  | { kind: 'passthrough'; request?: RequestView; isUnmatched?: boolean; addedHeaders?: HeaderList }
  | { kind: 'network-error'; failure?: Error; cause?: unknown; fault?: Fault; isUnmatched?: boolean }

export interface DispatchOptions extends LookupOptions {
  /** Leave what is unmatched to the host, as `passthrough`. */
  leavesUnmatched?: boolean
}

/** Offers an intercepted request to `instances`, newest first, and applies the options of the newest. It never rejects. */
export async function dispatch(
  instances: readonly MockInstance[],
  incoming: IncomingRequest,
  options: DispatchOptions = {},
): Promise<Outcome> {
  if (instances.length === 0) return { kind: 'passthrough' }
  const { onUnmatched } = instances[0]!.options
  const lookup = new Lookup(instances, options)
  try {
    if (isLetThrough(instances, incoming)) return { kind: 'passthrough' }
    // Its body is left unread where possible, since it may never end.
    if (options.isOptional && possibleRoutes(instances, incoming.url, incoming.method).length === 0)
      return { kind: 'passthrough', isUnmatched: true }
    const reply = await lookup.findReply(incoming)
    if (reply) return toOutcome(reply, lookup.request)
    if (options.isAsset || options.isOptional || (options.leavesUnmatched && !onUnmatched))
      return { kind: 'passthrough', request: lookup.request, isUnmatched: true }
    return await settleUnmatched(lookup, onUnmatched)
  } catch (error) {
    if (lookup.hasUploadFailed) return { kind: 'network-error', cause: (error as Error).cause }
    // A client that gives up is no fault of a mock.
    if (!incoming.signal?.aborted) lookup.fail(error as Error)
    return { kind: 'network-error', failure: error as Error }
  }
}

function isLetThrough(instances: readonly MockInstance[], incoming: IncomingRequest): boolean {
  return instances.some(({ options: { passthrough } }) => passthrough && isPassedThrough(passthrough, incoming))
}

async function settleUnmatched(lookup: Lookup, policy: MockOptions['onUnmatched'] = 'fail'): Promise<Outcome> {
  const { request } = lookup
  if (policy === 'passthrough') return { kind: policy, request }
  const report = lookup.nearMissReport()
  const failure = reportError(report)
  if (policy === 'fail') lookup.fail(failure)
  if (policy === 'warn') console.warn(report)
  const result = typeof policy === 'function' ? await policy(request.toRequest(), report) : undefined
  if (result === 'passthrough') return { kind: result, request }
  return typeof result === 'object' && result !== null && 'status' in result
    ? toOutcome(await lookup.review(fromResponse(result)), request)
    : { kind: 'network-error', failure, isUnmatched: true }
}

function toOutcome(reply: Reply, request: RequestView): Outcome {
  // On Node 20, a new key after a spread takes ten times as long as one before it.
  return reply.kind === 'network-error' ? reply : { request, ...reply }
}
