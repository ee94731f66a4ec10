import type { Field } from '../../load/field'
import type { MappingContext } from './context'

/** Whether a mapping was written in a call of `use`, and is in force from then on, which one in a scenario is not. */
export function isInlineOverride(entry: Field, { isOverride }: MappingContext): boolean {
  return isOverride === true && !entry.document.path && entry.path[0] !== 'scenarios'
}
