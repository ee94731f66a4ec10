import type { HttpReply } from '../../engine/reply'
import type { Hit } from './template-data'

export interface Body {
  /** The content type, unless a header gives another. */
  type: string
  render(hit: Hit, contentType: string | undefined): NonNullable<HttpReply['body']>
  isTimed?: boolean
  fixed?(): string | Uint8Array
}

/** A body that each request chooses. There may be none for it. */
export interface BodyChoice {
  choose(hit: Hit): Body | undefined
}
