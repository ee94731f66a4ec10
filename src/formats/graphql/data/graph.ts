import type { GraphQLCompositeType, GraphQLObjectType, GraphQLOutputType } from 'graphql'
import { isJsonObject, jsonText, own, parseJson, stringifyJson, type Json, type JsonObject } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import { createRandom } from '../../../engine/random'
import type { Hit } from '../../mapping/template-data'
import type { Dynamic } from '../../mapping/json-template'
import { hashOf } from '../../openapi/sample/scalar'
import type { Settings } from '../settings'
import type { Schema } from '../types'
import { collectionTable, idOf, MadeUpTable, type Entity, type Table } from './entities'
import { becomesLeaf, fieldOf, hasId, isLeaf, isList, isObject, named, nullable, type OutputField } from './kinds'
import { plausibleLeaf } from './leaves'

const LIST_OF_LEAVES = 2

/** A field of one object, as a query asks for it. */
export interface Site {
  parent: Entity
  field: OutputField
  args: JsonObject
}

/** The objects of a schema as one request finds them: what is stored, what templates say, and the rest made up. */
export class Graph {
  readonly #tables = new Map<GraphQLObjectType, Table>()

  constructor(
    readonly schema: Schema,
    private readonly settings: Settings,
    private readonly hit: Hit,
  ) {}

  tableOf(type: GraphQLObjectType): Table {
    return getOrCreate(this.#tables, type, () => {
      const { session } = this.hit.exchange
      const find = this.settings.collections.get(type.name)
      return find ? collectionTable(find, session) : session.slot(type, () => new MadeUpTable(type))
    })
  }

  /** Whether its objects are kept by their ids. */
  isIdentified(type: GraphQLObjectType): boolean {
    return hasId(type) || this.settings.collections.has(type.name)
  }

  isRoot({ type }: Entity): boolean {
    return type === this.schema.schema.getQueryType()
  }

  typesOf(type: GraphQLCompositeType): readonly GraphQLObjectType[] {
    return isObject(type) ? [type] : this.schema.schema.getPossibleTypes(type)
  }

  /** The types of the ids that have been asked for, for `node(id:)`. */
  get typesOfIds(): Map<string, GraphQLObjectType> {
    return this.hit.exchange.session.slot(this.schema, () => new Map())
  }

  /** The objects that a site leads to, where nothing says which. `index` is the place in a list. */
  madeUp(type: GraphQLObjectType, { parent, field }: Site, index: number = 0, variety: string = ''): Entity {
    const way = `${parent.type.name}:${parent.id}.${field.name}${variety}`
    if (!hasId(type)) return { type, id: `${way}[${index}]` }
    return { type, id: idOf(type, 1000 + (this.hashOf(way) % 900_000) + index) }
  }

  hashOf(text: string): number {
    return hashOf(`${this.hit.exchange.session.seed} ${text}`)
  }

  /** What is known of a field without making anything up. */
  factOf({ type, id, facts }: Entity, name: string): Json | undefined {
    const stored = this.tableOf(type).factsOf(id)
    const fact = facts && own(facts, name)
    return fact === undefined ? stored && own(stored, name) : fact
  }

  /** The same, or else what a template of the mock file gives. */
  stated({ parent, field, args }: Site): Json | undefined {
    const fact = this.factOf(parent, field.name)
    if (fact !== undefined) return fact
    if (field.name === 'id' && hasId(parent.type))
      return /^(Int|Float)$/.test(named(field.type).name) ? Number(parent.id) : parent.id
    const template = this.settings.fields.get(`${parent.type.name}.${field.name}`)
    return template && this.#render(template, { parent, field, args })
  }

  /** The value of a field of scalars or enums. */
  leafOf(site: Site): Json {
    const stated = this.stated(site)
    return stated === undefined
      ? this.#madeUpLeaf(site.field.type, site, 0)
      : (this.fromData(stated, site.field.type, site) as Json)
  }

  /** Whether each of these fields of an object has the value, or one of the values, that is wanted. */
  matches(entity: Entity, wanted: JsonObject): boolean {
    return Object.entries(wanted).every(([name, value]) => {
      const field = fieldOf(entity.type, name)
      const actual = [field ? this.leafOf({ parent: entity, field, args: {} }) : this.factOf(entity, name)]
        .flat()
        .map(jsonText)
      return [value].flat().some((each) => actual.includes(jsonText(each)))
    })
  }

  /** The result for data from a collection, a template or a mutation. An object may be given by its id alone. */
  fromData(data: Json, declared: GraphQLOutputType, site: Site, index: number = 0): unknown {
    const type = nullable(declared)
    if (data === null) return null
    if (isList(type))
      return (Array.isArray(data) ? data : this.refuse(data, declared, site))
        .map((item, at) => this.fromData(item, type.ofType, site, at))
        .filter((item, at) => item !== null || (data as Json[])[at] === null)
    if (isLeaf(type))
      return !becomesLeaf(type, data) ? this.refuse(data, declared, site) : type.name === 'ID' ? jsonText(data) : data
    const facts = isJsonObject(data) ? data : undefined
    const concrete = this.typeFor(type as GraphQLCompositeType, facts ?? {}) ?? this.refuse(data, declared, site)
    const id = facts ? own(facts, 'id') : data
    if (Array.isArray(data) || (!facts && !this.isIdentified(concrete))) return this.refuse(data, declared, site)
    if (id === undefined || id === null) return { ...this.madeUp(concrete, site, index), facts }
    return facts || this.tableOf(concrete).has(jsonText(id)) ? { type: concrete, id: jsonText(id), facts } : null
  }

  /** The type that `__typename` names, or else the first that has all these fields. */
  typeFor(type: GraphQLCompositeType, data: JsonObject, preferred?: GraphQLObjectType): GraphQLObjectType | undefined {
    const types = this.typesOf(type)
    if (data.__typename !== undefined) return types.find(({ name }) => name === data.__typename)
    const candidates = preferred ? [preferred, ...types] : types
    return candidates.find((each) => Object.keys(data).every((name) => fieldOf(each, name))) ?? candidates[0]
  }

  refuse(data: Json, type: GraphQLOutputType, { parent, field }: Site): never {
    throw new Error(
      `${parent.type.name}.${field.name} must be of the type ${String(type)}, not ${stringifyJson(data).slice(0, 200)}`,
    )
  }

  #madeUpLeaf(declared: GraphQLOutputType, site: Site, index: number): Json {
    const type = nullable(declared)
    if (isList(type)) return Array.from({ length: LIST_OF_LEAVES }, (_, at) => this.#madeUpLeaf(type.ofType, site, at))
    const { parent, field } = site
    const leaf = named(type) as Parameters<typeof plausibleLeaf>[0]
    const template = this.settings.scalars.get(leaf.name)
    if (template) return this.fromData(this.#render(template, site, index), type, site) as Json
    const serial = Number(/\d{1,6}$/.exec(parent.id)?.[0] ?? hashOf(parent.id) % 100_000)
    const { seed } = this.hit.exchange.session
    return plausibleLeaf(leaf, {
      seed,
      trail: `${parent.type.name}.${field.name}`,
      name: field.name,
      variant: serial + index,
    })
  }

  /** With randomness of its own, so that each query gets the same value. */
  #render(template: Dynamic<string>, { parent, field, args }: Site, index: number = 0): Json {
    const { type, id, facts } = parent
    const random = createRandom(this.hashOf(`${type.name}:${id}.${field.name}[${index}]`))
    const names = { id, args, parent: { ...this.tableOf(type).factsOf(id), ...facts } }
    return parseJson(template.render(this.hit.with(names, random)), Infinity)!
  }
}
