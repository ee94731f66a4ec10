import type { GraphQLCompositeType, GraphQLOutputType } from 'graphql'
import { isJsonObject, jsonText, type Json } from '../../../basics/json'
import { idIn } from './arguments'
import type { Entity } from './entities'
import type { Graph, Site } from './graph'
import { hasId, isLeaf, isList, nullable } from './kinds'

/** The result of a field, with what a test has given laid over what the schema would answer. */
export function laidOver(
  graph: Graph,
  usual: unknown,
  given: Json,
  declared: GraphQLOutputType,
  site: Site,
  index: number = 0,
): unknown {
  const type = nullable(declared)
  if (given === null || isLeaf(type)) return graph.fromData(given, declared, site)
  if (isList(type))
    return (Array.isArray(given) ? given : graph.refuse(given, declared, site)).map((item, at) =>
      laidOver(graph, (usual as unknown[] | null | undefined)?.[at], item, type.ofType, site, at),
    )
  const entity = (usual ?? undefined) as Entity | undefined
  const concrete = isJsonObject(given) ? graph.typeFor(type as GraphQLCompositeType, given, entity?.type) : undefined
  if (!concrete || !isJsonObject(given)) return graph.refuse(given, declared, site)
  const id = hasId(concrete) && (given.id ?? null) !== null ? jsonText(given.id) : undefined
  if (entity?.type === concrete && (id ?? entity.id) === entity.id) return { ...entity, overlay: given }
  const asked = hasId(concrete) && !isList(nullable(site.field.type)) ? idIn(site.args, concrete) : undefined
  return { type: concrete, id: id ?? asked ?? graph.madeUp(concrete, site, index, ' given').id, overlay: given }
}
