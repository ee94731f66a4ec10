import { FAULTS, type Reply } from '../../engine/reply'
import type { Field } from '../../load/field'
import type { Problems } from '../../load/problems'
import { FAULT_KEYS } from './keys'

export function compileFault(field: Field, problems: Problems): Reply {
  const kind = 'network-error'
  if (field.isMap) {
    // An error of Node's has further keys, and a message that is not enumerable.
    if (!('stack' in (field.raw as object))) problems.checkKeys(field, FAULT_KEYS)
    return { kind, fault: { code: field.require('code').text(), message: field.get('message')?.text() } }
  }
  const name = field.choice([kind, 'hang', ...FAULTS])
  return { kind, fault: FAULTS.find((known) => known === name), delay: name === 'hang' ? Infinity : undefined }
}
