import type { GraphQLCompositeType, GraphQLObjectType } from 'graphql'
import { isJsonObject, type Json, type JsonObject } from '../../../basics/json'
import { RequestError } from '../../store/request-error'
import { conditionsIn, flattened, idIn } from './arguments'
import type { Entity } from './entities'
import { clientError } from './errors'
import type { Graph, Site } from './graph'
import { fieldOf, isLeaf, isList, isNonNull, isObject, named, nullable, referenceTo, type OutputField } from './kinds'
import { findOne, usualTypes } from './lookup'
import { storable } from './writing'

// A schema does not say what a mutation does, so that is read from its name and its types.

const CREATES = /^(create|add|insert|new|register|sign_?up|post|submit)|[a-z](Create|Add)$/
const DELETES = /^(delete|remove|destroy)|[a-z](Delete|Remove)$/

/** Carries out a mutation. It gives `undefined` if the result is to be made up like that of any field. */
export function mutate(graph: Graph, site: Site): unknown {
  const declared = nullable(site.field.type)
  const result = named(declared)
  if (site.args._inc || (isObject(result) && (result.name === 'BatchPayload' || fieldOf(result, 'affected_rows'))))
    throw new Error(
      `mockweave cannot tell what ${site.field.name} changes. Give it a template under "fields", or write a mapping`,
    )
  if (DELETES.test(site.field.name) && Array.isArray(site.args.ids)) return removeAll(graph, site, site.args.ids)
  if (isLeaf(result)) return mutateWithoutObject(graph, site)
  const [type] = usualTypes(graph, result)
  if (!type) return null
  if (!isList(declared)) return resultOf(graph, type, site)
  const inputs = Object.values(site.args).find(
    (value): value is JsonObject[] => Array.isArray(value) && value.every(isJsonObject),
  )
  return inputs?.map((args) => resultOf(graph, type, { ...site, args }))
}

/** As for `deleteDogs(ids: [1, 2])`. */
function removeAll(graph: Graph, site: Site, ids: Json[]): unknown {
  const type = typeNamedIn(graph, site.field.name)
  if (!type) return undefined
  const removed = ids.flatMap((id) => apply(graph, type, { ...site, args: { id } }) ?? [])
  const result = named(site.field.type)
  if (isList(nullable(site.field.type)))
    return result === type ? removed : result.name === 'ID' ? removed.map(({ id }) => id) : undefined
  return result.name === 'Int' ? removed.length : result.name === 'Boolean' ? removed.length === ids.length : undefined
}

function resultOf(graph: Graph, type: GraphQLObjectType, site: Site): Entity | null {
  if (graph.isIdentified(type)) return apply(graph, type, site)
  // A payload, such as { dog, errors }.
  const subject = subjectAmong(graph, Object.values(type.getFields()), site.field.name)
  const target = subject?.type ?? typeNamedIn(graph, site.field.name)
  const entity =
    target && (subject || idIn(flattened(site.args, target), target) !== undefined)
      ? apply(graph, target, site)
      : undefined
  if (entity === null) return null
  const results = Object.values(type.getFields()).map((field) => [
    field.name,
    payloadResult(graph, field, entity, site),
  ])
  const facts = storable(flattened(site.args, type), type)
  const conditions = conditionsIn(facts, type)
  return { ...graph.madeUp(type, site), facts: entity ? conditions : facts, results: Object.fromEntries(results) }
}

function payloadResult(graph: Graph, { name, type }: OutputField, entity: Entity | undefined, site: Site): unknown {
  const inner = named(type)
  if (/errors?$/i.test(name)) return isList(nullable(type)) ? [] : isNonNull(type) ? undefined : null
  if (/^(success|ok|deleted)$/.test(name) && inner.name === 'Boolean') return true
  if (name === 'clientMutationId' && !isNonNull(type))
    return flattened(site.args, site.parent.type).clientMutationId ?? null
  if (!entity || isList(nullable(type))) return undefined
  if (isLeaf(inner))
    return inner.name === 'ID' && (name.startsWith('deleted') || name === referenceTo(entity.type))
      ? entity.id
      : undefined
  if (graph.typesOf(inner).includes(entity.type)) return entity
  return isObject(inner) && nodeTypeOf(inner) === entity.type
    ? { type: inner, id: entity.id, results: { node: entity } }
    : undefined
}

function nodeTypeOf(edge: GraphQLObjectType): unknown {
  const node = fieldOf(edge, 'node')
  return node && named(node.type)
}

/** The type of the object that a payload is about. Of several, it is the one whose name is in that of the mutation. */
function subjectAmong(
  graph: Graph,
  fields: readonly OutputField[],
  mutation: string,
): { type: GraphQLObjectType } | undefined {
  const subjects = fields.flatMap(({ name, type: declared }) => {
    const inner = nullable(declared)
    const type = isObject(inner)
      ? graph.isIdentified(inner)
        ? inner
        : (nodeTypeOf(inner) as GraphQLCompositeType | undefined)
      : undefined
    return type && isObject(type) && graph.isIdentified(type)
      ? [{ type, names: [type.name, name.replace(/Edge$/, '')] }]
      : []
  })
  const fit = ({ names }: (typeof subjects)[number]): number =>
    Math.max(
      0,
      ...names.filter((name) => mutation.toLowerCase().includes(name.toLowerCase())).map(({ length }) => length),
    )
  const [best] = subjects.toSorted((a, b) => fit(b) - fit(a))
  // `deleteIssue` may well answer with the repository alone.
  return best && (fit(best) > 0 || !typeNamedIn(graph, mutation)) ? best : undefined
}

/** `Dog` for `deleteDog`. */
function typeNamedIn(graph: Graph, mutation: string): GraphQLObjectType | undefined {
  const squeezed = mutation.replaceAll('_', '').toLowerCase()
  return Object.values(graph.schema.schema.getTypeMap())
    .filter(
      (type): type is GraphQLObjectType =>
        isObject(type) && squeezed.includes(type.name.toLowerCase()) && graph.isIdentified(type),
    )
    .sort((a, b) => b.name.length - a.name.length)[0]
}

function mutateWithoutObject(graph: Graph, site: Site): Json | undefined {
  const type = typeNamedIn(graph, site.field.name)
  const isMeant = type && (CREATES.test(site.field.name) || idIn(flattened(site.args, type), type) !== undefined)
  const entity = isMeant ? apply(graph, type, site) : undefined
  const result = nullable(site.field.type)
  if (isList(result)) return undefined
  return named(result).name === 'Boolean'
    ? entity !== null
    : named(result).name === 'ID'
      ? entity && entity.id
      : undefined
}

/** Adds, changes or removes the object. It is null if the one that is meant is not there. */
function apply(graph: Graph, type: GraphQLObjectType, site: Site): Entity | null {
  const { name } = site.field
  const table = graph.tableOf(type)
  const values = flattened(site.args, type)
  const given = idIn(values, type)
  const { id: _, clientMutationId: __, [referenceTo(type)]: ___, ...changes } = storable(values, type)
  // `removeTag`, which answers with the post, is a change to that post.
  const isAboutIt = (typeNamedIn(graph, name) ?? type) === type
  try {
    const id = given ?? (CREATES.test(name) ? undefined : ownObject(graph, type))
    if (
      id === undefined ||
      (CREATES.test(name) && isAboutIt && !(table.isComplete && table.has(id) && !/^create|^insert|Create$/.test(name)))
    )
      return { type, id: table.add(changes, id) }
    if (!table.has(id)) return null
    if (!DELETES.test(name) || !isRemoval(name, type)) return (table.update(id, changes), { type, id })
    const facts = table.factsOf(id)
    table.remove(id)
    return { type, id, facts }
  } catch (error) {
    throw error instanceof RequestError
      ? clientError(graph, error.status === 409 ? 'CONFLICT' : 'BAD_USER_INPUT', error.message)
      : error
  }
}

/** `deleteDog` removes a dog, but `removeDogTag` and `removeTag` only change one. */
function isRemoval(mutation: string, { name }: GraphQLObjectType): boolean {
  const noun = mutation
    .replace(/^(delete|remove|destroy)|(Delete|Remove)$|By(Id|Pk)$|_by_(id|pk)$|One/g, '')
    .replaceAll('_', '')
    .toLowerCase()
  return name.toLowerCase().endsWith(noun) || noun === `${name.toLowerCase()}s`
}

/** For a mutation such as `updateProfile`, which names no id: the object that a query such as `me` gives. */
function ownObject(graph: Graph, type: GraphQLObjectType): string | undefined {
  const query = graph.schema.schema.getQueryType()!
  const field = Object.values(query.getFields()).find((each) => nullable(each.type) === type && each.args.length === 0)
  if (!field) return undefined
  const site = { parent: { type: query, id: '' }, field, args: {} }
  const stated = graph.stated(site)
  return (stated === undefined ? findOne(graph, type, site) : (graph.fromData(stated, type, site) as Entity | null))?.id
}
