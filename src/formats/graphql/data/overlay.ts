import type { GraphQLCompositeType, GraphQLOutputType } from 'graphql'
import { isJsonObject, jsonText, type Json } from '../../../basics/json'
import { idIn } from './arguments'
import type { Entity } from './entities'
import type { Graph, Site } from './graph'
import { fieldOf, hasId, isLeaf, isList, isObject, nullable } from './kinds'
import { FAILURE } from './lookup'
import { mutate } from './mutations'

/** Carries out a mutation so that later queries agree with the result that a test has given. A refusal changes nothing. */
export function mutateAsGiven(graph: Graph, site: Site, given: Json): unknown {
  if (!isJsonObject(given)) return given === false ? null : mutate(graph, site)
  const declared = nullable(site.field.type)
  const type = graph.typeFor(declared as GraphQLCompositeType, given, undefined)
  const isPayload = isObject(declared) && !graph.isIdentified(declared)
  const holdsObject = (name: string): boolean =>
    isObject(declared) && isObject(nullable(fieldOf(declared, name)?.type ?? declared))
  const isRefusal = ([name, value]: [string, Json]): boolean =>
    /errors?$/i.test(name)
      ? [value ?? []].flat().length > 0
      : value === null
        ? holdsObject(name)
        : value === false && /^(success|ok|deleted)$/.test(name)
  if (isPayload ? Object.entries(given).some(isRefusal) : type && FAILURE.test(type.name) && type !== declared)
    return null
  const subject = isPayload ? Object.values(given).find(isJsonObject) : given
  const values = Object.entries(subject ?? {}).filter(
    ([name, value]) => name !== '__typename' && typeof value !== 'object',
  )
  return mutate(graph, { ...site, args: { ...site.args, ...Object.fromEntries(values) } })
}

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
  if (isList(type)) {
    const items = Array.isArray(given) ? given : graph.refuse(given, declared, site)
    const ids = new Set(
      items.map((item) => (isJsonObject(item) && item.id !== undefined ? jsonText(item.id) : undefined)),
    )
    // An item without an id must not get one that another has been given.
    const free = ((usual ?? []) as (Entity | null)[]).map((entity) =>
      entity?.id !== undefined && ids.has(entity.id) ? undefined : entity,
    )
    return items.map((item, at) => laidOver(graph, free[at], item, type.ofType, site, at))
  }
  const entity = (usual ?? undefined) as Entity | undefined
  const concrete = isJsonObject(given) ? graph.typeFor(type as GraphQLCompositeType, given, entity?.type) : undefined
  if (!concrete || !isJsonObject(given)) return graph.refuse(given, declared, site)
  const id = hasId(concrete) && (given.id ?? null) !== null ? jsonText(given.id) : undefined
  if (entity?.type === concrete && (id ?? entity.id) === entity.id) return { ...entity, overlay: given }
  const asked = hasId(concrete) && !isList(nullable(site.field.type)) ? idIn(site.args, concrete) : undefined
  return { type: concrete, id: id ?? asked ?? graph.madeUp(concrete, site, index, ' given').id, overlay: given }
}
