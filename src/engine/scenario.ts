import type { JsonObject } from '../basics/json'
import { spelledLike } from '../basics/spelling'
import { suggest } from '../basics/suggest'
import type { Layer, MockSet } from './layer'
import type { Random } from './random'
import type { SourceItem } from './route'

/** A named part of a source, which goes in front when it is chosen. */
export interface Scenario
  extends SourceItem, Pick<MockSet, 'routes' | 'state' | 'defaultState' | 'catalogs' | 'fills'> {
  name: string
  description?: string
  /** The least time before any answer. */
  delay?(random: Random): number
}

/** The scenarios that a session is in. */
export interface Choice {
  names: readonly string[]
  layer: Layer
  delay?: Scenario['delay']
  /** Takes back the state and the items that they have set. */
  undo?(): void
}

/** Those of each name, in the order of the names. Several files may add to one scenario. */
export function scenariosNamed(names: readonly string[], all: readonly Scenario[]): Scenario[] {
  return [...new Set(names)].flatMap((wanted) => {
    const found = all.filter(({ name }) => name === wanted)
    if (found.length > 0) return found
    const hint = suggest(wanted, [...new Set(all.map(({ name }) => name))]) ?? 'No mock file has "scenarios".'
    throw new Error(`Unknown scenario ${JSON.stringify(wanted)}. ${hint}`)
  })
}

/** The first goes in front, and wins where they set the same state. */
export function combined(scenarios: readonly Scenario[]): MockSet {
  const joined = (states: JsonObject[]): JsonObject =>
    spelledLike(Object.fromEntries(states.flatMap(Object.entries)), ...states)
  return {
    routes: scenarios.flatMap(({ routes }) => routes),
    catalogs: scenarios.flatMap(({ catalogs }) => catalogs ?? []),
    fills: scenarios.toReversed().flatMap(({ fills }) => fills ?? []),
    state: joined(scenarios.map(({ state }) => state).reverse()),
    defaultState: joined(scenarios.map(({ defaultState }) => defaultState).reverse()),
  }
}
