import { getOrCreate } from '../../basics/once'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { catalogsIn, contentsOf, createStoreScope } from '../store/scope'
import type { MappingContext } from './context'
import { compileDelay } from './delay'
import { SCENARIO_KEYS } from './keys'

type Copies = MappingContext['copies']

const copiesOfLoads = new WeakMap<MappingContext['scenarios'], Map<string, Copies>>()

/** Includes are counted for each name and across files, or files whose scenarios include each other would multiply. */
function copiesIn(name: string, { scenarios }: MappingContext): Copies {
  const byName = getOrCreate(copiesOfLoads, scenarios, () => new Map<string, Copies>())
  return getOrCreate(byName, name, () => new Map())
}

/** Adds a file's scenarios to the context. `compilePart` reads the keys that they share with a file. */
export function compileScenarios(
  scenarios: Field | undefined,
  outer: MappingContext,
  compilePart: (part: Field, context: MappingContext) => Route[],
): void {
  const { problems } = outer
  problems.each(
    problems.attempt(() => scenarios?.entries()),
    (field) => {
      // Flags and URLs list names with commas.
      if (!/^[^,]+$/.test(field.name)) field.fail("A scenario's name cannot be empty or hold a comma", undefined, 'key')
      if (field.isList) field.fail('A scenario is no list', 'Put its mappings under "mapping:".')
      problems.checkKeys(field, SCENARIO_KEYS)
      const context = {
        ...outer,
        state: {},
        defaultState: {},
        copies: copiesIn(field.name, outer),
        store: createStoreScope(() => catalogsIn(outer.store)),
      }
      const delay = field.get('delay')
      outer.scenarios.push({
        name: field.name,
        label: `scenario ${field.name}`,
        location: () => field.location(),
        description: field.get('description')?.text(),
        routes: compilePart(field, context),
        ...contentsOf(context.store),
        state: context.state,
        defaultState: context.defaultState,
        delay: delay && compileDelay(delay, problems),
      })
    },
  )
}
