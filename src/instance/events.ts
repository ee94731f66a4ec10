import type { Exchange } from '../engine/exchange'
import type { MockSet } from '../engine/layer'
import type { Reply } from '../engine/reply'
import type { SourceItem } from '../engine/route'
import type { Session } from '../engine/session'

/** What an instance announces. Each instance that is asked about a request has an exchange of its own for it. */
export interface InstanceEvents {
  /** The body has been read, and no route has been tried yet. */
  'request:start': [exchange: Exchange]
  /** A route has taken the request. There is no reply if the route threw. */
  'request:match': [exchange: Exchange, reply: Reply | undefined]
  /** No route of this instance has taken the request. */
  'request:unmatched': [exchange: Exchange]
  /** The delay of a reply is over, or a reply has come from elsewhere, such as from `onUnmatched`. */
  'request:response': [exchange: Exchange, reply: Reply]
  /** The client gave up before the host knew what to do with the request. */
  'request:abort': [exchange: Exchange]
  /** The last event of every request that has started. A streamed body may still be on its way. */
  'request:end': [exchange: Exchange]
  /** Something that must fail the test. */
  failure: [failure: Error, exchange: Exchange | undefined]
  /** A route, a scenario or a branch has been used. */
  hit: [item: SourceItem]
  /** The source of an override has loaded. */
  override: [set: MockSet]
  /** `use`, `scenario` or `setState` has been called. Outside `isolate`, `redo` makes the same change after a reset. */
  change: [redo: (() => void) | undefined]
  /** The instance has a new session in place of this one. */
  reset: [ended: Session]
  close: []
}
