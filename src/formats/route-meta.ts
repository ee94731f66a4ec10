import type { HttpReply } from '../engine/reply'

export const EXEMPTION = 'If this is on purpose, put "contract: false" on the mapping.'

declare module '../engine/route' {
  interface RouteMeta {
    /** Set if no contract applies to it. */
    isExempt?: boolean
    /** Set if it stands as it was recorded, and so answers one request and nothing like it. */
    isRecorded?: boolean
    /** Set if each of its answers is an error status, a redirect, a fault or a passthrough. */
    isRefusal?: boolean
    /** The statuses with which it refuses on its own account, whether or not the document has them. */
    ownRefusals?: readonly number[]
    /** The answers that do not depend on the request, which can be checked ahead of time. */
    fixedReplies?(): HttpReply[]
    /** Set if what a test can push to opens some messages after the socket, as a GraphQL subscription does. */
    opensChannelsLater?: boolean
    /** The MSW handler that it stands for. */
    handler?: object
    /** The ways through it that coverage counts. */
    branches?: readonly SourceItem[]
  }
}
