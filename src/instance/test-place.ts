import { relative } from 'pathe'
import type { RunningTest } from '../engine/exchange'

/** Where a runner is. */
export interface TestPlace {
  file: string | undefined
  /** Of the suites and then of the test. None outside a test. */
  titles: readonly string[]
  /** Set if other tests run beside it, so that a request may be any one's. */
  isConcurrent?: boolean
}

export function runningTestAt(place: TestPlace | undefined, root: string, isIsolated: boolean): RunningTest {
  if (!place) return {}
  if (place.isConcurrent) return { isConcurrent: !isIsolated }
  const file = place.file === undefined ? [] : [relative(root, place.file)]
  return { name: [...file, ...place.titles].join(' > ') || undefined, isHook: place.titles.length === 0 }
}
