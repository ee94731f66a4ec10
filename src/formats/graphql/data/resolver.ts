import type { GraphQLCompositeType, GraphQLObjectType, GraphQLOutputType, GraphQLResolveInfo } from 'graphql'
import { jsonText, own, type Json, type JsonObject } from '../../../basics/json'
import { LimitError, type Limits } from '../../../basics/limits'
import { getOrCreate } from '../../../basics/once'
import { suggest } from '../../../basics/suggest'
import type { Entity } from './entities'
import { clientError } from './errors'
import type { Graph, Site } from './graph'
import { fieldOf, isLeaf, isList, isNonNull, named, nullable } from './kinds'
import { findOne } from './lookup'
import { mutate } from './mutations'
import { laidOver, mutateAsGiven } from './overlay'
import { connectionOf, itemTypeOf, plainList } from './pages'

/** Resolves every field of one execution. */
export class Resolver {
  /** Set once the answer has grown past its limit. */
  overflow?: LimitError
  #fields = 0
  /** Each object of an overlay that has been reached, with its type and the aliases that have been read of it. */
  readonly #overlays = new Map<JsonObject, { type: GraphQLObjectType; aliases: Set<string> }>()
  readonly #read = new Set<JsonObject>()

  constructor(
    private readonly graph: Graph,
    private readonly limits: Limits,
  ) {}

  resolveField = (parent: Entity, args: JsonObject, _: unknown, info: GraphQLResolveInfo): unknown => {
    // The library would go on after an error, so the rest is cut short with lists that are empty.
    if (++this.#fields > this.limits.graphqlFields) {
      this.overflow ??= new LimitError('The number of fields in the answer', this.limits, 'graphqlFields')
      return isList(nullable(info.returnType)) ? [] : null
    }
    const site = { parent, field: parent.type.getFields()[info.fieldName]!, args }
    const given = parent.overlay && this.#givenFor(parent, parent.overlay, info)
    if (given === null) return null
    const usual = this.#usual(site, info, given)
    if (given !== undefined) return laidOver(this.graph, usual, given, site.field.type, site)
    if (usual !== null || !isNonNull(site.field.type) || isLeaf(named(site.field.type))) return usual
    throw clientError(this.graph, 'NOT_FOUND', `There is no such ${named(site.field.type).name}.`)
  }

  /** Names in an overlay that are neither fields nor aliases. Fields that the query has not selected are only left out. */
  get unknownNames(): string[] {
    return [...this.#overlays].flatMap(([overlay, { type, aliases }]) =>
      Object.keys(overlay)
        .filter((name) => name !== '__typename' && !aliases.has(name) && !fieldOf(type, name))
        .map((name) =>
          `${type.name} has no field "${name}". ${suggest(name, Object.keys(type.getFields())) ?? ''}`.trim(),
        ),
    )
  }

  /** Whether the query has read any of these values. If not, they were most likely meant for another query. */
  hasRead(overlay: JsonObject): boolean {
    return this.#read.has(overlay)
  }

  #givenFor({ type }: Entity, overlay: JsonObject, { path, fieldName }: GraphQLResolveInfo): Json | undefined {
    const alias = String(path.key)
    getOrCreate(this.#overlays, overlay, () => ({ type, aliases: new Set<string>() })).aliases.add(alias)
    const given = own(overlay, Object.hasOwn(overlay, alias) ? alias : fieldName)
    if (given !== undefined) this.#read.add(overlay)
    return given
  }

  #usual(site: Site, info: GraphQLResolveInfo, given: Json | undefined): unknown {
    const { graph } = this
    const { parent, field } = site
    const settled = parent.results && own(parent.results, field.name)
    if (settled !== undefined) return settled
    const stated = graph.stated(site)
    if (stated !== undefined) return this.#fromData(stated, site)
    const isMutation = parent.type === graph.schema.schema.getMutationType()
    const result = isMutation
      ? given === undefined
        ? mutate(graph, site)
        : mutateAsGiven(graph, site, given)
      : undefined
    if (result !== undefined) return result
    if (isLeaf(named(field.type))) return this.#idOfRelated(site) ?? graph.leafOf(site)
    if (graph.isIdentified(parent.type)) graph.tableOf(parent.type).noteSeen?.(parent.id)
    return this.#madeUp(field.type, site, info)
  }

  #fromData(data: Json, site: Site): unknown {
    const { graph } = this
    if (site.field.name === 'id') graph.tableOf(site.parent.type).noteSeen?.(site.parent.id)
    const type = nullable(site.field.type)
    const itemType =
      Array.isArray(data) && !isList(type) && !isLeaf(type) ? itemTypeOf(type as GraphQLCompositeType) : undefined
    if (!itemType) return graph.fromData(data, site.field.type, site)
    // A plain list may stand for a connection.
    const items = (data as Json[]).flatMap(
      (item, index) => (graph.fromData(item, itemType, site, index) as Entity | null) ?? [],
    )
    return connectionOf(graph, type as GraphQLObjectType, site, items)
  }

  #madeUp(declared: GraphQLOutputType, site: Site, info: GraphQLResolveInfo): unknown {
    const { graph } = this
    const type = nullable(declared)
    if (isList(type))
      return isList(nullable(type.ofType))
        ? [this.#madeUp(type.ofType, site, info)]
        : plainList(graph, named(type) as GraphQLCompositeType, site)
    const composite = type as GraphQLCompositeType
    if (composite === graph.schema.schema.getQueryType()) return { type: composite, id: '' }
    if (itemTypeOf(composite)) return connectionOf(graph, composite as GraphQLObjectType, site)
    return findOne(graph, composite, site, site.args.id === undefined ? [] : typesAskedFor(info))
  }

  /** `ownerId` agrees with the id of `owner`. */
  #idOfRelated({ parent, field }: Site): Json | undefined {
    const related = /(Id|_id)$/.test(field.name) ? fieldOf(parent.type, field.name.replace(/(Id|_id)$/, '')) : undefined
    const type = related && nullable(related.type)
    if (!type || isList(type) || isLeaf(type) || !/^(ID|String|Int)!?$/.test(String(field.type))) return undefined
    const site = { parent, field: related, args: {} }
    const stated = this.graph.stated(site)
    const entity = (
      stated === undefined
        ? findOne(this.graph, type as GraphQLCompositeType, site)
        : this.graph.fromData(stated, type, site)
    ) as Entity | null
    if (!entity || !this.graph.isIdentified(entity.type)) return undefined
    return named(field.type).name !== 'Int'
      ? entity.id
      : jsonText(Number(entity.id)) === entity.id
        ? Number(entity.id)
        : undefined
  }
}

function typesAskedFor({ fieldNodes, fragments }: GraphQLResolveInfo): string[] {
  return fieldNodes
    .flatMap(({ selectionSet }) => selectionSet?.selections ?? [])
    .flatMap((selection) => {
      const fragment = selection.kind === 'FragmentSpread' ? fragments[selection.name.value] : selection
      return (fragment && 'typeCondition' in fragment && fragment.typeCondition?.name.value) || []
    })
}
