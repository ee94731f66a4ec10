import type { GraphQLCompositeType, GraphQLObjectType } from 'graphql'
import { jsonText, mapValues, stringifyJson, type JsonObject } from '../../../basics/json'
import { conditionsIn, flattened, idIn } from './arguments'
import type { Entity } from './entities'
import type { Graph, Site } from './graph'
import { fieldOf, isList, nullable } from './kinds'
import { storable } from './writing'

export const FAILURE = /error|problem|failure|notfound|forbidden|unauthori[sz]ed|denied|invalid/i
const MOST_IDS = 5000

/** The types that a request which goes well can give. */
export function usualTypes(graph: Graph, type: GraphQLCompositeType): readonly GraphQLObjectType[] {
  const all = graph.typesOf(type)
  const usual = all.length > 1 ? all.filter(({ name }) => !FAILURE.test(name)) : all
  return usual.length > 0 ? usual : all
}

/** The one object that a field gives. `asked` names the types of the field's inline fragments. */
export function findOne(
  graph: Graph,
  declared: GraphQLCompositeType,
  site: Site,
  asked: readonly string[] = [],
): Entity | null {
  const reference = graph.factOf(site.parent, `${site.field.name}Id`)
  if (reference !== undefined) return graph.fromData(reference, declared, site) as Entity | null
  const type = chooseType(graph, declared, site, asked)
  if (!type) return null
  const values = flattened(site.args, type)
  const conditions = conditionsIn(values, type)
  const variety = Object.keys(site.args).length > 0 ? stringifyJson(site.args) : ''
  if (!graph.isIdentified(type)) return { ...graph.madeUp(type, site, 0, variety), facts: factsFor(conditions, type) }

  const table = graph.tableOf(type)
  const id = idIn(values, type)
  if (id !== undefined) {
    if (graph.typesOfIds.size < MOST_IDS) graph.typesOfIds.set(id, type)
    return table.has(id) ? { type, id } : null
  }
  const hasConditions = Object.keys(conditions).length > 0
  if (table.isComplete && !hasConditions) {
    const { ids } = table
    const index = graph.isRoot(site.parent) ? 0 : graph.hashOf(`${site.parent.id}.${site.field.name}`) % ids.length
    return ids.length > 0 ? { type, id: ids[index]! } : null
  }
  const isSearch = hasConditions && (table.isComplete || graph.isRoot(site.parent))
  const found = isSearch ? table.knownIds.find((each) => graph.matches({ type, id: each }, conditions)) : undefined
  if (found !== undefined) return { type, id: found }
  return table.isComplete ? null : madeToMatch(graph, graph.madeUp(type, site, 0, variety), conditions)
}

/** Gives an object the values that it was asked for by, unless it has others already. It is null once it has been removed. */
export function madeToMatch(graph: Graph, entity: Entity, conditions: JsonObject): Entity | null {
  const table = graph.tableOf(entity.type)
  if (!table.has(entity.id)) return null
  if (Object.keys(conditions).length > 0 && !table.factsOf(entity.id))
    table.update(entity.id, factsFor(conditions, entity.type))
  return entity
}

/** A condition may list several values for a field that has one, or name one of a field that has several. */
function factsFor(conditions: JsonObject, type: GraphQLObjectType): JsonObject {
  const values = mapValues(conditions, (value, name) => {
    const field = fieldOf(type, name)
    return field && isList(nullable(field.type)) ? [value].flat() : ([value].flat()[0] ?? null)
  })
  return storable(values, type)
}

function chooseType(
  graph: Graph,
  declared: GraphQLCompositeType,
  site: Site,
  asked: readonly string[],
): GraphQLObjectType | undefined {
  const types = usualTypes(graph, declared)
  if (types.length < 2) return types[0]
  const { parent, field, args } = site
  const byPlace =
    types[graph.hashOf(`${parent.type.name}:${parent.id}.${field.name}${stringifyJson(args)}`) % types.length]
  if (args.id === undefined) return byPlace
  const id = jsonText(args.id)
  const known = graph.typesOfIds.get(id)
  return (
    types.find((type) => id.startsWith(`${type.name}-`) || type === known) ??
    types.find((type) => asked.includes(type.name)) ??
    types.find((type) => graph.tableOf(type).isComplete && graph.tableOf(type).has(id)) ??
    byPlace
  )
}
