import type { Exchange } from '../../engine/exchange'
import { fromResponse, type HeaderList, type Reply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import type { Session } from '../../engine/session'

/** The members of MSW's `RequestHandler` that mockweave uses. */
export interface Runnable {
  isUsed?: boolean
  options?: { once?: boolean }
  resolver?: unknown
  /** How far a generator has got, in later and in earlier versions. */
  resolverIterator?: unknown
  resolverGenerator?: unknown
  reset?(): void
  restore?(): void
  run(args: {
    request: Request
    requestId: string
    resolutionContext: { baseUrl?: string; quiet: boolean }
  }): Promise<{ response?: Response } | null>
}

/** What differs between a handler among mockweave's sources and a handler in the stand-in for MSW's server. */
export interface HandlerRules {
  /** What a relative path is resolved against. Without it, MSW takes the URL of the page. */
  baseUrlOf(request: RequestView): string | undefined
  /** The headers that a handler sees. */
  headersOf(request: RequestView): HeaderList
  /** The object that runs the handler, and that notes the progress of `once` and of a generator. */
  runnerOf(handler: Runnable, session: Session): Runnable
  /** Whether a GraphQL handler with a name is offered operations without one, of which it then warns. */
  warnsOfAnonymous?: boolean
  replyOf(response: Response, exchange: Exchange): Reply
  /** Gives the reply for a handler that has thrown, or throws to fail the test. */
  recover(error: unknown, exchange: Exchange): Reply
}

export const OWN_RULES: HandlerRules = {
  // So a relative path matches any origin, as it does in a file.
  baseUrlOf: ({ origin }) => origin,
  headersOf: ({ headerList }) => headerList,
  runnerOf: (handler, session) => session.slot(handler, () => freshRunner(handler)),
  replyOf: fromResponse,
  recover: (error) => {
    throw error
  },
}

/** With `once` or a generator, a handler notes its progress on itself, so each session has a view of its own. */
function freshRunner(handler: Runnable): Runnable {
  handler.isUsed = false
  // From a function that returns an iterator without being a generator.
  if (handler.resolverIterator ?? handler.resolverGenerator) handler.reset?.()
  const isGenerator = Object.prototype.toString.call(handler.resolver).includes('Generator')
  return handler.options?.once || isGenerator ? Object.assign(Object.create(handler), { isUsed: false }) : handler
}
