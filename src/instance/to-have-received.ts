import type { RequestPattern } from '../formats/mapping/types'
import { NotLoadedYet } from '../load/on-demand'
import { checkCounts } from './arguments'
import type { ReceivedOptions } from './matcher-types'
import { instanceOf } from './instance-of'

export function toHaveReceived(
  mocks: unknown,
  pattern: RequestPattern,
  options?: ReceivedOptions,
  ...extra: unknown[]
): { pass: boolean; message(): string } {
  checkCounts('toHaveReceived', options, ['times'], extra)
  try {
    return instanceOf(mocks, 'toHaveReceived').query(pattern).verdict(options?.times)
  } catch (error) {
    if (!(error instanceof NotLoadedYet)) throw error
    throw new Error(
      'In a browser, this pattern needs a part of mockweave that is still loading: await mocks.waitForRequest(pattern) first',
      { cause: error },
    )
  }
}

/** Adds the matcher to a runner's `expect`, if that is one that can be extended. */
export function registerMatcher(expect: unknown): void {
  ;(expect as { extend?(matchers: object): void } | undefined)?.extend?.({ toHaveReceived })
}
