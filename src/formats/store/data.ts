import { jsonText, type JsonObject } from '../../basics/json'
import { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { warnOfChangedNumbers } from '../mapping/json-template'
import { valuesAt } from './items'

/** The items that a list, or a file, gives a collection. */
export function readItems(data: Field | undefined, key: string, context: FormatContext): JsonObject[] {
  const { files, problems } = context
  if (!data) return []
  const list = typeof data.raw === 'string' ? new Field(files.document(files.referencedBy(data))) : data
  if (list.isNull) problems.warn(() => data.problem(`${data.text()} is empty`, 'Write [] in it if there are no items.'))
  warnOfChangedNumbers(list, context)
  const seen = new Set<string>()
  return problems.each(list.items(), (field) => {
    if (!field.isMap) field.fail('An item of a resource must be an object')
    const item = field.json() as JsonObject
    const value =
      valuesAt(item, key)[0] ?? field.fail(`This item has no "${key}"`, 'Add it, or name another field with "key".')
    if (seen.has(jsonText(value)))
      (field.get(key) ?? field).fail(`Another item already has the ${key} ${jsonText(value)}`)
    seen.add(jsonText(value))
    return item
  })
}
