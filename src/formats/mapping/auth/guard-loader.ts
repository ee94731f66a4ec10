import type { Answer } from '../../../engine/route'
import type { Field } from '../../../load/field'
import { onDemand } from '../../../load/on-demand'
import type { MappingContext } from '../context'
import type { Hit } from '../template-data'

// All that other modules need of this folder. The rest, and `jose` with it, loads only for a file that has users.

export const authModule = onDemand(() => import('./index'))

/** The key `user`. A refusal is the 401 or the 403, and `undefined` lets the request in. */
export interface Guard {
  allows(hit: Hit): boolean
  refusal(hit: Hit): Answer
  /** Leaves out the matchers that are templates, which may ask for the item. */
  refusalBeforeItem(hit: Hit): Answer
}

/** `field` must come from `child`, since a `user` without a value would else let everybody in. */
export function compileGuard(field: Field | undefined, context: MappingContext): Guard | undefined {
  if (field?.isList || field?.isNull || (field && !field.isMap && !/^(true|false)$/i.test(field.text())))
    field.fail('"user" must be true, false, or a map of matchers', 'Write user: true, or user: { role: admin }.')
  return field && (field.isMap || field.boolean()) ? authModule().guardOf(field, context) : undefined
}
