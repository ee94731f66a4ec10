import { andThen, type MaybeAsync } from '../basics/maybe-async'
import { withoutBypassMark } from '../engine/header-changes'
import { fromResponse, type HttpReply, type NetworkError, type Passthrough, type Reply } from '../engine/reply'
import { headersOf, type IncomingRequest, type RequestView } from '../engine/request-view'
import { reportError } from './failures'
import { Lookup, type LookupOptions } from './lookup'
import { mayAnswer } from './prefilter'
import type { MockInstance } from './mock-instance'
import { isPassedThrough } from './passthrough'
import type { MockOptions } from './types'

/** What a host is to do with a request. `request` is set once its body has been read. */
export type Outcome =
  | (HttpReply & { request: RequestView })
  | (Passthrough & { request?: RequestView; isUnmatched?: boolean; explain?(): string })
  | (NetworkError & { cause?: unknown; isUnmatched?: boolean })

export interface DispatchOptions extends LookupOptions {
  /** Leave what is unmatched to the host, as `passthrough`. */
  leavesUnmatched?: boolean
}

/**
 * The one way in for a request. It offers the request to `instances`, newest first, and applies the options of the newest.
 * It never throws or rejects, and it is synchronous unless something has to be waited for.
 */
export function dispatch(
  instances: readonly MockInstance[],
  incoming: IncomingRequest,
  options: DispatchOptions = {},
): MaybeAsync<Outcome> {
  if (instances.length === 0) return withHeaderChanges({ kind: 'passthrough' }, incoming)
  const lookup = new Lookup(instances, options)
  let outcome: MaybeAsync<Outcome>
  try {
    outcome = decide(lookup, incoming, options)
  } catch (error) {
    outcome = failed(error as Error, lookup, incoming, options)
  }
  if (!(outcome instanceof Promise)) return ended(lookup, incoming, outcome)
  return outcome.then(
    (decided) => ended(lookup, incoming, decided),
    (error: Error) => ended(lookup, incoming, failed(error, lookup, incoming, options)),
  )
}

function ended(lookup: Lookup, incoming: IncomingRequest, outcome: Outcome): Outcome {
  lookup.end()
  return outcome.kind === 'passthrough' ? withHeaderChanges(outcome, incoming) : outcome
}

function withHeaderChanges(outcome: Extract<Outcome, Passthrough>, incoming: IncomingRequest): Outcome {
  const { request, headerChanges: ofRoute = [] } = outcome
  const ofMark = withoutBypassMark(request?.headers ?? headersOf(incoming))
  return { ...outcome, headerChanges: [...ofMark, ...(request?.headerChanges ?? []), ...ofRoute] }
}

function failed(failure: Error, lookup: Lookup, { signal }: IncomingRequest, { isDirect }: DispatchOptions): Outcome {
  if (isDirect) return { kind: 'network-error', failure }
  if (lookup.hasUploadFailed) return { kind: 'network-error', cause: failure.cause }
  // A client that gives up is no fault of a mock.
  if (!signal?.aborted) lookup.fail(failure)
  return { kind: 'network-error', failure }
}

function decide(lookup: Lookup, incoming: IncomingRequest, options: DispatchOptions): MaybeAsync<Outcome> {
  const { instances } = lookup
  const { isDirect, isAsset, isOptional, leavesUnmatched } = options
  const { onUnmatched } = instances[0]!.options
  if (!isDirect && isLetThrough(instances, incoming)) return { kind: 'passthrough' }
  // Its body is left unread where possible, since it may never end.
  if (isOptional && !mayAnswer(instances, incoming.url, incoming.method, options.scopes))
    return { kind: 'passthrough', isUnmatched: true }
  return andThen(lookup.findReply(incoming), (reply): MaybeAsync<Outcome> => {
    const { request } = lookup
    if (reply) return toOutcome(reply, request)
    if (isDirect || isAsset || isOptional || (leavesUnmatched && !onUnmatched))
      return { kind: 'passthrough', request, isUnmatched: true, explain: () => lookup.explain() }
    return settleUnmatched(lookup, onUnmatched)
  })
}

function isLetThrough(instances: readonly MockInstance[], incoming: IncomingRequest): boolean {
  return instances.some(({ options: { passthrough } }) => passthrough && isPassedThrough(passthrough, incoming))
}

function settleUnmatched(lookup: Lookup, policy: MockOptions['onUnmatched'] = 'fail'): MaybeAsync<Outcome> {
  const { request } = lookup
  if (policy === 'passthrough') return { kind: policy, request }
  const report = lookup.explain()
  const refusal: Outcome = { kind: 'network-error', failure: reportError(report), isUnmatched: true }
  if (policy === 'fail') lookup.fail(refusal.failure!)
  if (policy === 'warn') console.warn(report)
  if (typeof policy !== 'function') return refusal
  return Promise.resolve(policy(request.toRequest(), report)).then(async (result) => {
    if (result === 'passthrough') return { kind: result, request }
    const isResponse = typeof result === 'object' && result !== null && 'status' in result
    return isResponse ? toOutcome(await lookup.accept(fromResponse(result)), request) : refusal
  })
}

function toOutcome(reply: Reply, request: RequestView): Outcome {
  // On Node 20, a new key after a spread takes ten times as long as one before it.
  return reply.kind === 'network-error' ? reply : { request, ...reply }
}
