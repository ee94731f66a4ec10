import type { GraphQLObjectType } from 'graphql'
import { isJsonObject, jsonText, type Json, type JsonObject } from '../../../basics/json'
import { fieldOf, isLeaf, named, referenceTo } from './kinds'

/** The arguments of a field, with the members of wrappers such as `input` and `where` among them. */
export function flattened(args: JsonObject, type: GraphQLObjectType): JsonObject {
  return Object.fromEntries(
    Object.entries(args).flatMap(([name, value]) =>
      isJsonObject(value) && !fieldOf(type, name) && !/^(order|sort)/i.test(name)
        ? Object.entries(flattened(value, type))
        : [[name, withoutOperator(value)]],
    ),
  )
}

/** `{ _eq: 2 }` says the same as `2`. */
function withoutOperator(value: Json): Json {
  const [only, other] = isJsonObject(value) ? Object.entries(value) : []
  return only && !other && /^(_?eq|equals|equalTo)$/.test(only[0]) ? only[1] : value
}

/** The id that arguments give for an object of this type, as `id` or as `dogId`. */
export function idIn(values: JsonObject, type: GraphQLObjectType): string | undefined {
  const squeezed = (name: string): string => name.replaceAll('_', '').toLowerCase()
  const name = ['id', squeezed(referenceTo(type))].flatMap((wanted) =>
    Object.keys(values).filter((key) => squeezed(key) === wanted),
  )[0]
  const id = name === undefined ? null : values[name]!
  return id === null || typeof id === 'object' ? undefined : jsonText(id)
}

/** The arguments that are named like plain fields of the type, or like the id of one of its objects, and so say which are meant. */
export function conditionsIn(values: JsonObject, type: GraphQLObjectType): JsonObject {
  return Object.fromEntries(
    Object.entries(values).filter(([name, value]) => {
      const field = fieldOf(type, name)
      const isComparable = field
        ? isLeaf(named(field.type))
        : name.endsWith('Id') && fieldOf(type, name.slice(0, -2)) !== undefined
      return isComparable && value !== null && ![value].flat().some(isJsonObject)
    }),
  )
}
