import type { Limits } from '../../basics/limits'

/** What `mockweave run` tells the processes below it, as JSON in this environment variable. */
export const SETTINGS = 'MOCKWEAVE_RUN'

export interface RunSettings {
  runId: string
  /** What each process requires before all else: the preload, and in front of it what Yarn needs to find that. */
  preloads: string[]
  passthrough: string[]
  limits?: Partial<Limits>
}
