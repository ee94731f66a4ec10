import type { Field } from '../../load/field'

export function isNockFixture(root: Field): boolean {
  const isDefinition = (entry: Field): boolean =>
    /^https?:\/\//.test(String(entry.get('scope')?.raw)) && entry.child('path') !== undefined
  return root.isList && root.items().some(isDefinition)
}
