import type { GraphQLObjectType, GraphQLOutputType } from 'graphql'
import { isJsonObject, type Json, type JsonObject } from '../../../basics/json'
import { becomesLeaf, fieldOf, hasId, isLeaf, isList, isNonNull, isObject, nullable } from './kinds'

/** Those values that an object of the type can hold. An input often has another type than the field of its name. */
export function storable(values: JsonObject, type: GraphQLObjectType): JsonObject {
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]): [string, Json][] => {
      const field = fieldOf(type, name)
      const kept = field ? fitted(value, field.type) : value
      return kept === undefined ? [] : [[name, kept]]
    }),
  )
}

function fitted(value: Json, declared: GraphQLOutputType): Json | undefined {
  const type = nullable(declared)
  if (value === null) return isNonNull(declared) ? undefined : null
  if (isList(type)) {
    const items = Array.isArray(value) ? value.map((item) => fitted(item, type.ofType)) : [undefined]
    return items.includes(undefined) ? undefined : (items as Json[])
  }
  if (isLeaf(type)) return becomesLeaf(type, value) ? value : undefined
  if (!isObject(type) || Array.isArray(value)) return undefined
  return isJsonObject(value) ? storable(value, type) : hasId(type) ? value : undefined
}
