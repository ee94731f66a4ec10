import { once } from '../../../basics/once'
import type { RequestView } from '../../../engine/request-view'
import type { Api, Operation } from '../api'
import { flatten, propertiesOf, typesOf } from '../flatten'
import type { Content } from '../responses'
import { hashOf } from '../sample/scalar'
import { Keys } from './keys'
import { pageOf, usualSize } from './listing'
import { itemSlot, listSlot, propertyFor, type Collection, type Shapes } from './shapes'
import type { List, Store } from './store'
import type { Writer } from './writer'

export interface Setting {
  api: Api
  operation: Operation
  request: RequestView
  params: Record<string, string>
  seed: number
  shapes: Shapes
  store: Store
  writer: Writer
}

const FIRST_ITEMS = 5

function variantOf(key: string, { made }: List): number {
  return /^[1-9]\d{0,5}$/.test(key) ? Number(key) - 1 : (made.get(key) ?? (hashOf(key) % 100_000) + FIRST_ITEMS)
}

/** The items and lists of a live document, as one request sees them: what the store knows, and the rest made up. */
export class Items {
  constructor(private readonly setting: Omit<Setting, 'request'>) {}

  item({ schema, examples }: Content, path: readonly string[], collection: Collection | undefined): unknown {
    const { api, operation, writer, store } = this.setting
    const slot = itemSlot(api, schema, operation)
    // What has been seen keeps its key, so that no new item gets it.
    if (collection && !store.at(path)) store.put(path, { facts: {} })
    const example = slot.property === undefined ? examples.values().next().value : undefined
    return writer.wrapped(schema, slot, this.thing(slot.schema, path, collection, example), this.#seedOf(path))
  }

  thing(
    schema: unknown,
    path: readonly string[],
    collection: Collection | undefined,
    example?: () => unknown,
  ): unknown {
    const { api, params, store, writer } = this.setting
    const { facts, isWritten } = store.at(path) ?? {}
    const ofPath = Object.entries(params).flatMap(([name, value]) => {
      const property = name === collection?.parameter?.name ? undefined : propertyFor(api, { name }, schema, false)
      // `{id}` further up the path is another thing's.
      return property === undefined || (collection && /^id$/i.test(property)) ? [] : [[property, value]]
    })
    const key = path.at(-1) ?? ''
    const keyName =
      collection && (collection.parameter ? propertyFor(api, collection.parameter, schema, true) : collection.key)
    const given = { ...Object.fromEntries(ofPath), ...facts, ...(keyName !== undefined && { [keyName]: key }) }
    const variant = collection ? variantOf(key, this.listAt(path.slice(0, -1), collection)) : 0
    const seed = this.#seedOf(collection ? path.slice(0, -1) : path)
    return writer.value(
      schema,
      { seed, variant, isWritten, given: Object.keys(given).length > 0 ? given : undefined },
      example,
    )
  }

  list(
    { schema }: Content,
    query: URLSearchParams,
    path: readonly string[],
    collection?: Collection,
    parent?: Collection,
  ): unknown {
    const { api, operation, writer } = this.setting
    const slot = collection && listSlot(api, schema, operation)
    const isAlsoAnItem = parent && slot?.property === undefined && typesOf(api, schema).includes('object')
    if (!slot || isAlsoAnItem) return undefined
    const parameters = api.parameters(operation).filter((parameter) => parameter.in === 'query')
    const pairs = [...query].filter(([name]) => parameters.some((parameter) => parameter.name === name))
    const properties = propertiesOf(api, slot.schema)
    const all = [...this.listAt(path, collection).keys].map((key) => ({
      key,
      value: once(() => this.thing(slot.schema, [...path, key], collection)),
    }))
    const { minimum, default: first } = flatten(api, parameters.find(({ name }) => name === 'page')?.schema)
    const { items, facts } = pageOf(
      all,
      pairs,
      (name) => Object.hasOwn(properties, name),
      (first ?? minimum) === 0 ? 0 : 1,
      usualSize(api, parameters),
    )
    const trail = [slot.within, slot.property].filter((name) => name !== undefined)
    const { maxItems = Infinity } = flatten(
      api,
      trail.reduce((outer, name) => propertiesOf(api, outer)[name], schema),
    )
    return writer.wrapped(
      schema,
      slot,
      items.slice(0, Number(maxItems)).map(({ value }) => value()),
      this.#seedOf(path),
      facts,
    )
  }

  /** A collection that belongs to a thing that a client has made begins empty. */
  listAt(path: readonly string[], collection: Collection): List {
    const { store } = this.setting
    const isOfNew = path.some((_, index) => store.at(path.slice(0, index + 1))?.isCreated)
    return store.list(path, () =>
      Array.from({ length: isOfNew ? 0 : FIRST_ITEMS }, (_, index) => this.keysOf(collection, path).at(index)),
    )
  }

  keysOf(collection: Collection, path: readonly string[]): Keys {
    return new Keys(this.setting.writer.schemas, collection, this.#seedOf(path))
  }

  #seedOf(path: readonly string[]): string {
    return `${this.setting.seed} ${path.join('/')}`
  }
}
