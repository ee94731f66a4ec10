import type { Node } from '../api'

/** A part of `given` that is complete already. */
export class Settled {
  constructor(readonly value: unknown) {}
}

export interface Start {
  /** What the value is to hold, at any depth. */
  given?: unknown
  /** Which item of a list this is, where they must differ. */
  variant?: number
}

export interface Place extends Start {
  name: string
  /** The names that lead here. */
  trail: string
  /** The schemas of the values around this one. */
  around: readonly Node[]
  depth: number
  variant: number
  /** Which item of its list this is. */
  index: number
}

/** Makes up what a schema leaves open. */
export interface ValueGenerator {
  /** Scalars to try, the best first. `documented` are the schema's own examples and values. */
  scalars(schema: Node, type: unknown, place: Place, documented: readonly unknown[]): unknown[]
  lengthOfList(place: Place): number
  /** What to do with a property that nothing is given for. */
  treat(name: string, parts: readonly Node[], isRequired: boolean, place: Place): 'fill' | 'omit' | 'null'
}

export interface SamplerOptions {
  /** Without it, an example is taken as written. */
  isValid?(schema: unknown, value: unknown): boolean
  generator?: ValueGenerator
  /** Of `given`, take only what fits. */
  isLenient?: boolean
  isMinimal?: boolean
  firstChoice?: number
}
