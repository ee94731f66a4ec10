import type { GraphQLCompositeType, GraphQLObjectType } from 'graphql'
import { toBase64 } from '../../../basics/text'
import { OFFSET, PAGE_NUMBER, PAGE_SIZE } from '../../store/paging'
import type { Entity } from './entities'
import { clientError } from './errors'
import type { Graph, Site } from './graph'
import { fieldOf, hasId, isLeaf, isList, isObject, named, nullable } from './kinds'
import { asksForPage, candidatesFor, type Candidates } from './lists'

const ITEMS = ['nodes', 'items', 'results', 'data', 'records']
const USUAL_PAGE_SIZE = 10

interface Page {
  items: Entity[]
  start: number
  total: number
}

const cursorOf = ({ type, id }: Entity): string => toBase64(`${type.name}:${id}`)

export function plainList(graph: Graph, type: GraphQLCompositeType, site: Site): Entity[] {
  const isPaged = asksForPage(site)
  const candidates = candidatesFor(graph, type, site, isPaged)
  return isPaged ? pageOf(graph, candidates, site).items : candidates.all
}

/** For a connection of Relay's, or an envelope such as `{ items, total }`: the type of its items. */
export function itemTypeOf(type: GraphQLCompositeType): GraphQLCompositeType | undefined {
  if (!isObject(type) || hasId(type)) return undefined
  const edges = fieldOf(type, 'edges')
  const items = ITEMS.map((name) => fieldOf(type, name)).find((field) => field && isList(nullable(field.type)))
  const node = (edges && isList(nullable(edges.type)) ? fieldOf(named(edges.type), 'node') : undefined) ?? items
  const item = node && named(node.type)
  return item && !isLeaf(item) ? item : undefined
}

/** `given` are its items, where data names them. */
export function connectionOf(graph: Graph, type: GraphQLObjectType, site: Site, given?: Entity[]): Entity {
  const itemType = itemTypeOf(type)!
  const isRelay = fieldOf(type, 'pageInfo') !== undefined
  const candidates = given
    ? { all: given, unpaged: given.length }
    : candidatesFor(graph, itemType, site, isRelay || asksForPage(site))
  const { items, start, total } = pageOf(graph, candidates, site)
  const hasNext = start + items.length < total
  const connection = graph.madeUp(type, site)
  const part = (name: string, id: string, results: Record<string, unknown>): Entity | undefined => {
    const field = fieldOf(type, name)
    const inner = field && named(field.type)
    return inner && isObject(inner)
      ? { type: inner, id: `${connection.id}.${id}`, results: fitting(inner, results) }
      : undefined
  }
  const [startCursor = null, endCursor = null] = [items[0], items.at(-1)].map((item) => item && cursorOf(item))
  const counts = { totalCount: total, total, count: total, hasMore: hasNext, hasNextPage: hasNext }
  const lists = ITEMS.filter((name) => fieldOf(type, name) && named(fieldOf(type, name)!.type) === itemType)
  const results = {
    ...fitting(type, counts),
    ...Object.fromEntries(lists.map((name) => [name, items])),
    edges:
      fieldOf(type, 'edges') && items.map((node) => part('edges', cursorOf(node), { node, cursor: cursorOf(node) })),
    pageInfo: part('pageInfo', 'pageInfo', { ...counts, hasPreviousPage: start > 0, startCursor, endCursor }),
  }
  return { ...connection, results }
}

/** Leaves out a number or a flag where the field of that name has another type, and a null where it may have none. */
function fitting(type: GraphQLObjectType, results: Record<string, unknown>): Record<string, unknown> {
  const expected: Record<string, RegExp> = { number: /^(Int|Float|Long|BigInt)$/, boolean: /^Boolean$/ }
  return Object.fromEntries(
    Object.entries(results).flatMap(([name, value]) => {
      const field = fieldOf(type, name)
      if (!field || expected[typeof value]?.test(named(field.type).name) === false) return []
      return [[name, value === null && nullable(field.type) !== field.type ? '' : value]]
    }),
  )
}

/** By Relay's rules for `after`, `before`, `first` and `last`, or by the usual names for a size and an offset. */
function pageOf(graph: Graph, { all, unpaged }: Candidates, site: Site): Page {
  const { args } = site
  const count = (pattern: RegExp): number | undefined => {
    const [name, value] =
      Object.entries(args).find(([key, given]) => pattern.test(key) && typeof given === 'number') ?? []
    if (Number(value) < 0) throw clientError(graph, 'BAD_USER_INPUT', `The argument "${name}" must not be negative.`)
    return value as number | undefined
  }
  const placeOf = (name: string): number | undefined => {
    const cursor = args[name] ?? ''
    if (cursor === '') return undefined
    const place = all.findIndex((item) => cursorOf(item) === cursor || item.id === String(cursor))
    // An argument of these names may also be a date.
    if (place === -1 && (args.first ?? args.last) !== undefined)
      throw clientError(graph, 'BAD_USER_INPUT', `The argument "${name}" is not a cursor of this list.`)
    return place === -1 ? undefined : place
  }
  const [last, page] = [count(/^last$/), count(PAGE_NUMBER)]
  const size = count(/^(first|take)$/) ?? count(PAGE_SIZE) ?? (page === undefined ? undefined : USUAL_PAGE_SIZE)
  let start = (placeOf('after') ?? -1) + 1 + (count(OFFSET) ?? (page ? (page - 1) * size! : 0))
  let end = placeOf('before') ?? all.length
  if (size !== undefined || last === undefined) end = Math.min(end, start + (size ?? unpaged))
  if (last !== undefined) start = Math.max(start, end - last)
  return { items: all.slice(start, end), start, total: all.length }
}
