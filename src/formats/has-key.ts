import type { Field } from '../load/field'

export function has(field: Field | undefined, key: RegExp): boolean {
  return field?.isMap === true && field.keys().some((name) => key.test(name))
}
