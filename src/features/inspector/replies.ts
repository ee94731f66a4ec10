import { messageOf } from '../../basics/errors'
import type { Exchange } from '../../engine/exchange'
import type { Reply } from '../../engine/reply'
import type { MockInstance } from '../../instance/mock-instance'

/** What each request of an inspected instance got. The journal does not keep it, to save memory. */
export const replies = new WeakMap<Exchange, Reply>()
/** Why a request was unmatched or failed. */
export const reports = new WeakMap<Exchange, string>()

export function keepReplies({ emitter }: MockInstance): void {
  emitter.on('request:match', (exchange, reply) => reply && replies.set(exchange, reply))
  emitter.on('failure', (failure, exchange) => exchange && reports.set(exchange, messageOf(failure)))
}
