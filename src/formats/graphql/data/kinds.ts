import type {
  GraphQLAbstractType,
  GraphQLCompositeType,
  GraphQLEnumType,
  GraphQLField,
  GraphQLLeafType,
  GraphQLList,
  GraphQLNamedType,
  GraphQLObjectType,
  GraphQLOutputType,
} from 'graphql'
import { own, type Json } from '../../../basics/json'

// By their tags, which any copy of the library has. Its own predicates take several times as long outside production.

export type OutputField = GraphQLField<unknown, unknown>

const kindOf = (type: object): string => (type as { [Symbol.toStringTag]: string })[Symbol.toStringTag]

export const isNonNull = (type: GraphQLOutputType): boolean => kindOf(type) === 'GraphQLNonNull'
export const isList = (type: GraphQLOutputType): type is GraphQLList<GraphQLOutputType> =>
  kindOf(type) === 'GraphQLList'
export const isEnum = (type: object): type is GraphQLEnumType => kindOf(type) === 'GraphQLEnumType'
export const isLeaf = (type: object): type is GraphQLLeafType => isEnum(type) || kindOf(type) === 'GraphQLScalarType'
export const isObject = (type: object): type is GraphQLObjectType => kindOf(type) === 'GraphQLObjectType'
export const isAbstract = (type: object): type is GraphQLAbstractType =>
  /^GraphQL(Interface|Union)Type$/.test(kindOf(type))

export function nullable(type: GraphQLOutputType): GraphQLOutputType {
  return isNonNull(type) ? (type as { ofType: GraphQLOutputType }).ofType : type
}

export function named(type: GraphQLOutputType): GraphQLLeafType | GraphQLCompositeType {
  return 'ofType' in type ? named(type.ofType) : type
}

export function fieldOf(type: GraphQLNamedType, name: string): OutputField | undefined {
  return isObject(type) ? own(type.getFields(), name) : undefined
}

/** Whether its objects have an identity of their own, by which each query finds the same one. */
export function hasId(type: GraphQLNamedType): boolean {
  const id = fieldOf(type, 'id')
  return id !== undefined && isLeaf(nullable(id.type))
}

/** `dogId` for `Dog`. */
export function referenceTo({ name }: GraphQLNamedType): string {
  return `${name[0]!.toLowerCase()}${name.slice(1)}Id`
}

/** Whether a response may have this value, which is not null. A custom scalar takes any. */
export function fitsLeaf(type: GraphQLLeafType, value: Json): boolean {
  if (isEnum(type)) return typeof value === 'string' && type.getValue(value) !== undefined
  if (type.name === 'Int') return typeof value === 'number' && (value | 0) === value
  if (type.name === 'Float') return typeof value === 'number' || typeof value === 'bigint'
  if (type.name === 'Boolean') return typeof value === 'boolean'
  return typeof value === 'string' || !/^(String|ID)$/.test(type.name)
}

/** The same for a value that the server has yet to write, which turns a whole number into an ID. */
export function becomesLeaf(type: GraphQLLeafType, value: Json): boolean {
  return fitsLeaf(type, value) || (type.name === 'ID' && (typeof value === 'bigint' || Number.isInteger(value)))
}
