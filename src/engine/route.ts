import type { Location } from '../basics/errors'
import type { MaybeAsync } from '../basics/maybe-async'
import type { Check, Findings, Mismatch } from './check'
import type { Exchange } from './exchange'
import type { Reply } from './reply'
import type { Target } from './target'

/** Something in a source that a report can point to, such as a mapping, a scenario or a step. */
export interface SourceItem {
  /** Its name, or a summary such as `GET /users/:id`. */
  label: string
  location(): Location
}

/** A reply, or `undefined` if the request is left to others. */
export type Answer = MaybeAsync<Reply | undefined>

/** What the router needs in order to find something by a request. */
export interface Routable {
  target: Target
  checks: readonly Check[]
}

/** What formats tell features about a route. The engine reads none of it, and `formats/route-meta.ts` has the members. */
export interface RouteMeta {}

/** What every format compiles to. */
export interface Route extends SourceItem, Routable {
  respond(exchange: Exchange): Answer
  /** Set if `respond` can give `undefined`. */
  mayDecline?: boolean
  /** Whether it names a path or a base URL. Only then does it answer a browser's pages and assets. */
  claimsAssets?: boolean
  /** Set if it accepts WebSockets, or if the timing of its body may matter. Some hosts must prepare for those. */
  transport?: 'websocket' | 'stream'
  /** For a route that does its own matching in `respond`: why it did not match, unless it did. */
  explain?(exchange: Exchange): Findings | undefined
  /** What a report suggests when this route came closest. There are no mismatches if it ran and declined. */
  advice?(mismatches: readonly Mismatch[]): string | undefined
  meta?: RouteMeta
}
