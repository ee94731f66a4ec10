import type { MaybeAsync } from '../basics/maybe-async'
import type { RouteHooks } from '../engine/engine'
import type { Exchange } from '../engine/exchange'
import type { Reply } from '../engine/reply'
import type { Answer } from '../engine/route'
import type { Session } from '../engine/session'
import type { Compiled, Load, ResolvedSource } from '../formats/compile-sources'
import type { FormatHooks } from '../formats/format'
import type { Lookup } from './lookup'
import type { MockInstance } from './mock-instance'
import type { Caller, Platform } from './platform'
import type { MockOptions, MockSource } from './types'

/** Something that watches or wraps the requests of an instance. docs/architecture.md says when each hook runs. */
export interface Feature extends FormatHooks, RouteHooks {
  /** Wraps the load of the first sources, and may change the list. */
  aroundLoad?(
    sources: ResolvedSource[],
    next: (sources: ResolvedSource[]) => MaybeAsync<Compiled>,
  ): MaybeAsync<Compiled>
  /** Runs once the first sources have compiled. What it adds to their problems fails the load. */
  afterCompile?(load: Load): void
  /** Runs before the instance's first session. This is the place to listen to its events. */
  attach?(instance: MockInstance): void
  /** Wraps the search for a reply. Where several instances share one feature object, it runs once for a request. */
  around?(lookup: Lookup, next: () => Answer): Answer
  /** May answer a request that no route of any instance has taken. */
  fallback?(exchange: Exchange): Promise<Reply> | undefined
  /** Gives what must fail the test that has `session`, beyond the failures of its requests. */
  findFailures?(session: Session, occasion: Occasion): Error[]
}

/** Why failures are looked for: a call of `verify`, or the end of a test, of `isolate`, or of all tests. */
export type Occasion = 'verify' | 'test' | 'isolate' | 'close'

export interface FeatureSetup {
  options: MockOptions
  platform: Platform
  caller: Caller
  root: string
  /** Finds a source as the first sources are found. */
  resolve(source: MockSource): ResolvedSource[]
}

/** Gives the feature for one instance, or nothing if the instance does not need it. */
export type FeatureFactory = (setup: FeatureSetup) => Feature | undefined
