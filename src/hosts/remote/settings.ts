import type { Limits } from '../../basics/limits'

/** What `mockweave run` tells the processes below it, as JSON in this environment variable. */
export const SETTINGS = 'MOCKWEAVE_RUN'

export interface RunSettings {
  runId: string
  passthrough: string[]
  limits?: Partial<Limits>
}
