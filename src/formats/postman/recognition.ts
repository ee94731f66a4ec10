import type { Field } from '../../load/field'

/** The collection in a file of Postman 2.0 or 2.1. Postman's API wraps it in the key `collection`. */
export function collectionIn(root: Field): Field | undefined {
  const collection = root.get('collection')?.isMap ? root.require('collection') : root
  return collection.get('info')?.isMap && collection.get('item')?.isList ? collection : undefined
}
