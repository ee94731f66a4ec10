import type { Location } from '../basics/errors'
import type { Check, Findings } from './check'
import type { Exchange } from './exchange'
import type { HttpReply, Reply } from './reply'

/** Something in a source that reports and coverage can point to. */
export interface SourceItem {
  /** Its name, or a summary such as `GET /users/:id`. */
  label: string
  location(): Location
}

/** What the router can index of a path. A segment of `null` stands for any one segment. */
export interface PathShape {
  segments: readonly (string | null)[]
  /** Whether more segments may follow. */
  open: boolean
  /** The same without optional segments, in each way. */
  shorter?: readonly PathShape['segments'][]
}

/** What every format compiles to. */
export interface Route extends SourceItem {
  /** Every path that passes `checks` has this shape. */
  shape: PathShape
  checks: readonly Check[]
  /** Gives `undefined` to leave the request to later routes. */
  respond(exchange: Exchange): Reply | undefined | Promise<Reply | undefined>
  /** Set if `respond` can give `undefined`. */
  mayDecline?: boolean
  /** For a route that does its own matching in `respond`: why it declined, unless it matched. */
  compareIfNotRun?(exchange: Exchange): Findings | undefined
  /** Whether it names a path or a base URL. Only then does it answer a browser's pages and assets. */
  claimsAssets?: boolean
  /** Set if it answers one GraphQL operation, and so a batch piece by piece. */
  isGraphql?: boolean
  /** Set if no contract applies to it. */
  isExempt?: boolean
  /** Set if it stands as it was recorded, and so answers one request and nothing like it. */
  isRecorded?: boolean
  /** Set if it accepts WebSockets, or if its answers may be live. Some hosts must prepare for those. */
  live?: 'socket' | 'stream'
  /** The answers that do not depend on the request, which can be checked ahead of time. */
  fixedReplies?(): HttpReply[]
  /** The ways through it that coverage counts. */
  branches?: readonly SourceItem[]
}
