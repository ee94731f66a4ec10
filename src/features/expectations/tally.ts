import { getOrCreate } from '../../basics/once'
import type { Exchange } from '../../engine/exchange'
import type { Journal } from '../../engine/journal'
import type { Expectation } from './expectation'

export interface Score {
  hits: number
  /** The first few. */
  requests: Exchange[]
  /** In which the report looks for the nearest requests. */
  journal: Journal
  /** The number of hits at the latest failure, which is reported once. */
  reportedAt?: number
}

const REQUESTS_KEPT = 10

/** The hits of one test. It outlives a reset, so that none can hide a failure. */
export class Tally {
  readonly scores = new Map<Expectation, Score>()
  /** Whether it has been checked since its last change. A reset then starts another. */
  isChecked = false

  constructor(
    /** Set if the test's expectations have been checked elsewhere: only those that it has added or hit since then count. */
    public isPartial: boolean = false,
  ) {}

  scoreOf(expectation: Expectation, journal: Journal): Score {
    return getOrCreate(this.scores, expectation, () => ({ hits: 0, requests: [], journal }))
  }

  count(expectation: Expectation, exchange: Exchange): void {
    const score = this.scoreOf(expectation, exchange.session.journal)
    score.hits++
    if (score.requests.length < REQUESTS_KEPT) score.requests.push(exchange)
    this.isChecked = false
  }
}
