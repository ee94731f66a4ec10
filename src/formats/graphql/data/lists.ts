import type { GraphQLCompositeType, GraphQLObjectType } from 'graphql'
import { jsonText, stringifyJson, type Json, type JsonObject } from '../../../basics/json'
import { OFFSET, PAGE_NUMBER, PAGE_SIZE } from '../../store/paging'
import { conditionsIn, flattened } from './arguments'
import { idOf, ROOT_TOTAL, type Entity } from './entities'
import type { Graph, Site } from './graph'
import { fieldOf, named, referenceTo } from './kinds'
import { findOne, madeToMatch, usualTypes } from './lookup'

/** How many made-up objects a list has if the query does not say. What mutations have made follows these. */
export const USUAL_LENGTH = 3
const NESTED_TOTAL = 20

/** All that a list can page through. `made` is how many of the first belong to a list that is not paged. */
export interface Candidates {
  all: Entity[]
  unpaged: number
}

export function candidatesFor(graph: Graph, declared: GraphQLCompositeType, site: Site, isPaged: boolean): Candidates {
  const types = usualTypes(graph, declared)
  const ids = graph.factOf(site.parent, `${site.field.name.replace(/s$/, '')}Ids`) ?? site.args.ids
  if (Array.isArray(ids) && types.length === 1 && graph.isIdentified(types[0]!))
    return whole(ids.flatMap((id) => (graph.fromData(id, declared, site) as Entity | null) ?? []))

  if (Array.isArray(ids) && types.length > 1)
    return whole(ids.flatMap((id) => findOne(graph, declared, { ...site, args: { id } }) ?? []))
  const { id = null } = types.length === 1 && graph.isIdentified(types[0]!) ? conditionsOf(types[0]!, site) : {}
  if (id !== null && typeof id !== 'object' && !graph.tableOf(types[0]!).isComplete)
    return whole([findOne(graph, declared, site) ?? []].flat())

  const stored = types.flatMap((type) => storedOf(graph, type, site))
  const open = types.filter((type) => !graph.tableOf(type).isComplete)
  const isRoot = graph.isRoot(site.parent)
  // An object that a mutation has just made has nothing under it yet.
  const isOfNew =
    !isRoot &&
    !graph.tableOf(site.parent.type).isComplete &&
    graph.tableOf(site.parent.type).ids.includes(site.parent.id)
  if (open.length === 0 || isOfNew) return whole(stored)

  const count = !isPaged ? USUAL_LENGTH : isRoot ? ROOT_TOTAL : NESTED_TOTAL
  const made = Array.from({ length: count }, (_, index) => madeUpItem(graph, open[index % open.length]!, site, index))
  const [first, rest] = [made.slice(0, USUAL_LENGTH), made.slice(USUAL_LENGTH)].map((part) =>
    part.filter(
      (entity): entity is Entity =>
        entity !== null && !stored.some(({ type, id }) => type === entity.type && id === entity.id),
    ),
  ) as [Entity[], Entity[]]
  return { all: [...first, ...stored, ...rest], unpaged: first.length + stored.length }
}

const whole = (all: Entity[]): Candidates => ({ all, unpaged: all.length })

function conditionsOf(type: GraphQLObjectType, { args }: Site): JsonObject {
  const values = Object.entries(flattened(args, type)).filter(([name, value]) => !isPaging(name, value, type))
  return conditionsIn(Object.fromEntries(values), type)
}

/** Those of a collection, or those that mutations have made. Under another object, they are the ones that refer to it. */
function storedOf(graph: Graph, type: GraphQLObjectType, site: Site): Entity[] {
  if (!graph.isIdentified(type)) return []
  const { parent } = site
  const table = graph.tableOf(type)
  const conditions = conditionsOf(type, site)
  const entities = table.ids.map((id) => ({ type, id })).filter((entity) => graph.matches(entity, conditions))
  if (graph.isRoot(parent) || entities.length === 0) return entities
  const backwards = Object.values(type.getFields()).filter((field) => named(field.type) === parent.type)
  const references = [referenceTo(parent.type), ...backwards.map(({ name }) => `${name}Id`)]
  const referencesOf = (entity: Entity): Json[] => references.flatMap((name) => graph.factOf(entity, name) ?? [])
  const isRelated =
    backwards.length > 0 || fieldOf(type, references[0]!) || entities.some((entity) => referencesOf(entity).length > 0)
  if (!isRelated) return table.isComplete ? entities : []
  return entities.filter((entity) => referencesOf(entity).some((id) => jsonText(id) === parent.id))
}

function madeUpItem(graph: Graph, type: GraphQLObjectType, site: Site, index: number): Entity | null {
  const conditions = conditionsOf(type, site)
  const variety = Object.keys(conditions).length > 0 ? stringifyJson(conditions) : ''
  if (!graph.isIdentified(type)) return madeToMatch(graph, graph.madeUp(type, site, index, variety), conditions)
  const usual = graph.isRoot(site.parent) ? { type, id: idOf(type, index + 1) } : graph.madeUp(type, site, index)
  if (graph.matches(usual, conditions)) return graph.tableOf(type).has(usual.id) ? usual : null
  // In the place of one that the filter drops stands another that passes it, unless a mutation has changed that one too.
  const other = madeToMatch(graph, graph.madeUp(type, site, index, variety), conditions)
  return other && graph.matches(other, conditions) ? other : null
}

/** `size` pages a list of dogs, unless it is no number or dogs have a size. */
function isPaging(name: string, value: unknown, type?: GraphQLObjectType): boolean {
  if (/^(first|last|take|after|before)$/.test(name)) return true
  const mayCount = typeof value === 'number' && !(type && fieldOf(type, name))
  return mayCount && [PAGE_SIZE, PAGE_NUMBER, OFFSET].some((pattern) => pattern.test(name))
}

export function asksForPage({ args }: Site): boolean {
  return Object.entries(args).some(
    ([name, value]) => value !== null && isPaging(name, value) && !/^(size|count)$/i.test(name),
  )
}
