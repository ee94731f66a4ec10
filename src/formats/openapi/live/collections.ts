import { isJsonObject, jsonText, own, stringifyJson, type Json, type JsonObject } from '../../../basics/json'
import type { Collection } from '../../../engine/store'
import { RequestError } from '../../store/request-error'
import type { Api } from '../api'
import { flatten, itemsOf, propertiesOf } from '../flatten'
import type { Items } from './items'
import type { Collection as Shape } from './shapes'
import type { List, Store } from './store'

export interface Place {
  /** Of the list, such as `pets`. */
  path: readonly string[]
  shape: Shape
  /** Of one item. */
  schema: unknown
}

/** A list of a live document as a collection. What nobody has written of an item is made up, as it is for a request. */
export class LiveCollection implements Collection {
  readonly initial = NONE
  readonly key: string

  constructor(
    private readonly place: Place,
    private readonly store: Store,
    private readonly made: Items,
  ) {
    this.key = place.shape.key ?? 'id'
  }

  get items(): JsonObject[] {
    return [...this.#list.keys].map((key) => this.#read(key))
  }

  get #list(): List {
    return this.made.listAt(this.place.path, this.place.shape)
  }

  keyOf(item: JsonObject): string {
    return jsonText(own(item, this.key))
  }

  find(key: string): JsonObject | undefined {
    return this.#list.keys.has(key) ? this.#read(key) : undefined
  }

  add(body: JsonObject): JsonObject {
    const list = this.#list
    const { path, shape } = this.place
    const isTaken = (key: string): boolean => list.keys.has(key) || this.store.at([...path, key]) !== undefined
    const key =
      (own(body, this.key) ?? null) === null ? this.made.keysOf(shape, path).next(list, isTaken) : this.keyOf(body)
    if (list.keys.has(key)) throw new RequestError(409, `An item already has the ${this.key} ${key}`)
    return this.#write(key, body, true)
  }

  replace(old: JsonObject, body: JsonObject): JsonObject {
    const key = this.keyOf(old)
    return this.#write(key, body, this.store.at([...this.place.path, key])?.isCreated)
  }

  remove(item: JsonObject): void {
    this.#delete(this.keyOf(item))
  }

  replaceAll(items: readonly JsonObject[]): void {
    const list = this.#list
    for (const key of list.keys) this.#delete(key)
    list.isComplete = true
    for (const item of items) this.add(item)
  }

  #delete(key: string): void {
    this.#list.keys.delete(key)
    this.store.put([...this.place.path, key], { facts: {}, isDeleted: true })
  }

  /** With what the document leaves out of answers, such as a password. */
  #read(key: string): JsonObject {
    const { facts } = this.store.at([...this.place.path, key]) ?? {}
    const answered = this.#answered(key)
    return { ...(facts as JsonObject), ...answered, [this.key]: own(answered, this.key) ?? key }
  }

  #answered(key: string): JsonObject {
    const { path, shape, schema } = this.place
    const value = this.made.thing(schema, [...path, key], shape) as Json
    return isJsonObject(value) ? value : {}
  }

  #write(key: string, facts: JsonObject, isCreated: boolean | undefined): JsonObject {
    const path = [...this.place.path, key]
    const before = this.store.at(path)
    this.store.put(path, { facts, isWritten: true, isCreated })
    // Answers must fit the document, so a value that does not would silently give way to another.
    const answered = this.#answered(key)
    const misfit = Object.keys(facts).find(
      (name) => facts[name] !== null && Object.hasOwn(answered, name) && !isKept(facts[name], answered[name]),
    )
    if (misfit !== undefined) {
      this.store.put(path, before)
      throw new RequestError(
        400,
        `The OpenAPI document does not allow ${stringifyJson(facts[misfit])} as the ${misfit} of an item`,
      )
    }
    this.#list.keys.add(key)
    return this.#read(key)
  }
}

/** The dotted names of the properties that the document keeps out of answers. */
export function writeOnlyNames(api: Api, schema: unknown, depth: number = 0): string[] {
  if (depth === DEEPEST_HIDDEN) return []
  return Object.entries(propertiesOf(api, itemsOf(api, schema) ?? schema)).flatMap(([name, property]) =>
    flatten(api, property).writeOnly === true
      ? name
      : writeOnlyNames(api, property, depth + 1).map((inner) => `${name}.${inner}`),
  )
}

/** Schemas may refer to themselves, and those of a large document branch widely. */
const DEEPEST_HIDDEN = 2

const NONE: readonly JsonObject[] = []

/** An answer may fill in a nested object, or leave out a part of it. */
function isKept(given: Json | undefined, answered: Json | undefined): boolean {
  if (typeof given !== 'object' || given === null) return given === null || jsonText(given) === jsonText(answered)
  if (typeof answered !== 'object' || answered === null) return false
  return Object.entries(given).every(
    ([name, value]) => !Object.hasOwn(answered, name) || isKept(value, (answered as JsonObject)[name]),
  )
}
