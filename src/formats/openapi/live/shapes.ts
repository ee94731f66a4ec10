import { own } from '../../../basics/json'
import { isJsonType } from '../../../basics/media-type'
import { splitPath } from '../../../engine/request-view'
import { listOf, type Api, type Node, type Operation } from '../api'
import { flatten, itemsOf, propertiesOf, typesOf } from '../flatten'
import { pathOf } from '../paths'
import { responsesOf } from '../responses'

/** Where in a body the item or the list stands: the whole, or one property of an envelope. */
export interface Slot {
  property?: string
  /** Set where that envelope is itself a property of another, as in `{ data: { items } }`. */
  within?: string
  /** Of one item. */
  schema: unknown
}

interface Parameter {
  name: string
  schema?: unknown
}

/** Paths such as `/pets` and `/pets/{id}`. Either may be missing. */
export interface Collection {
  /** The one that names an item. */
  parameter?: Parameter
  /** The property that holds the same value. */
  key?: string
  keySchema: unknown
}

const ENVELOPE = /^(data|items?|results?|values?|records?|content|entries|payload|response)$/
const squeezed = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '')
const isObject = (api: Api, schema: unknown): boolean => typesOf(api, schema).includes('object')

/** The same text for templates that differ only in the names of their parameters. */
const outlineOf = (segments: readonly string[]): string => segments.join('/').replace(/\{[^{}]*\}/g, '{}')

/** `/pets.json` is the list of `/pets/{id}.json`, and `/pets/{id}:feed` is an action as `/pets/{id}/feed` is. */
export function segmentsOf(operation: Operation): string[] {
  return splitPath(
    pathOf(operation)
      .replace(/\.json$/, '')
      .replace(/\}:(?=\w+$)/, '}/'),
  )
}

export function parameterAtEnd(operation: Operation): string | undefined {
  return /^\{([^{}]+)\}$/.exec(segmentsOf(operation).at(-1) ?? '')?.[1]
}

export function listSlot(api: Api, schema: unknown, operation: Operation): Slot | undefined {
  const properties = propertiesOf(api, schema)
  const inner = Object.keys(properties)
    .filter((name) => (ENVELOPE.test(name) || name === '_embedded') && !('id' in properties))
    .map((within) => ({ within, slot: plainListSlot(api, properties[within], operation) }))
    .find(({ slot }) => slot?.property !== undefined)
  return plainListSlot(api, schema, operation) ?? (inner && { ...inner.slot!, within: inner.within })
}

function plainListSlot(api: Api, schema: unknown, operation: Operation): Slot | undefined {
  const whole = itemsOf(api, schema)
  if (whole !== undefined) return isObject(api, whole) ? { schema: whole } : undefined
  const properties = propertiesOf(api, schema)
  const lists = Object.keys(properties).filter((name) => isObject(api, itemsOf(api, properties[name])))
  const noun = squeezed(segmentsOf(operation).at(-1) ?? '')
  const isCounted = Object.keys(properties).some((name) => /total|count|page|more|next/i.test(name))
  const property =
    lists.find((name) => ENVELOPE.test(name) || squeezed(name).endsWith(noun)) ??
    (lists.length === 1 && isCounted ? lists[0] : undefined)
  return property === undefined || 'id' in properties
    ? undefined
    : { property, schema: itemsOf(api, properties[property]) }
}

export function itemSlot(api: Api, schema: unknown, operation: Operation): Slot {
  const properties = propertiesOf(api, schema)
  const noun = squeezed(segmentsOf(operation).findLast((segment) => !segment.includes('{')) ?? '')
  const isNamed = (name: string): boolean =>
    ENVELOPE.test(name) || (name.length > 2 && noun.startsWith(squeezed(name).replace(/y$/, '')))
  const isThin = !('id' in properties) && Object.keys(properties).length <= 5
  const property = isThin
    ? Object.keys(properties).find((name) => isNamed(name) && isObject(api, properties[name]))
    : undefined
  return { property, schema: property === undefined ? schema : properties[property] }
}

/** The property of an item that a path's parameter stands for: `id` for `{petId}`, `number` for `{issue_number}`. */
export function propertyFor(
  api: Api,
  { name: parameter, schema: declared }: Parameter,
  schema: unknown,
  isOwnKey: boolean,
): string | undefined {
  const properties = propertiesOf(api, schema)
  const names = Object.keys(properties)
  const lastWord = /[A-Z]?[a-z\d]+$|[A-Z]+$/.exec(parameter)?.[0] ?? ''
  const isText = (each: unknown): boolean => typesOf(api, each).includes('string')
  const isId = /^(id|uuid|number)$/i.test(lastWord) || (typesOf(api, declared).length > 0 && !isText(declared))
  // `{customer}` is an id where ids are text, and `{repo}` a name where they are numbers.
  const guesses = isId
    ? ['id', 'uuid']
    : ['login', 'slug', ...(isText(properties.id) && !/name$/i.test(parameter) ? ['id'] : []), 'name', 'key', 'id']
  const wanted = isOwnKey ? [parameter, lastWord, ...guesses] : [parameter]
  const isScalar = (name: string): boolean => !isObject(api, properties[name])
  return wanted.flatMap((word) => names.filter((name) => squeezed(name) === squeezed(word))).find(isScalar)
}

/** What an action's name says of its item: after `cancel`, a `status` that can be `cancelled` is so. */
export function outcomeOf(api: Api, action: string, schema: unknown): Node {
  const stem = squeezed(action).replace(/[ey]$/, '')
  const isPast = (value: unknown): boolean => new RegExp(`^${stem}.?ed$`).test(squeezed(String(value)))
  const states = Object.entries(propertiesOf(api, schema)).filter(([name]) => /^(status|state)$/i.test(name))
  return Object.fromEntries(
    states.flatMap(([name, property]) =>
      listOf(flatten(api, property).enum)
        .filter(isPast)
        .map((value) => [name, value]),
    ),
  )
}

/** Finds the collection that the operations on a path belong to. */
export class Shapes {
  readonly #byOutline = new Map<string, Operation[]>()

  constructor(private readonly api: Api) {
    for (const operation of api.operations()) {
      const outline = outlineOf(segmentsOf(operation))
      this.#byOutline.set(outline, [...(this.#byOutline.get(outline) ?? []), operation])
    }
  }

  at(segments: readonly string[], method?: string): Operation[] {
    return (this.#byOutline.get(outlineOf(segments)) ?? []).filter(
      (operation) => method === undefined || operation.method === method,
    )
  }

  /** `segments` are those of the list's path. */
  collection(segments: readonly string[]): Collection | undefined {
    const { api } = this
    const [ofItem, [listing], [creating]] = [
      this.at([...segments, '{}']),
      this.at(segments, 'GET'),
      this.at(segments, 'POST'),
    ]
    const list = listing && listSlot(api, this.#successOf(listing), listing)
    // A cart that is written as a whole is one thing, although it has `items`.
    const isOneThing =
      list?.property !== undefined && this.at(segments).some(({ method }) => /^(PUT|PATCH)$/.test(method))
    if (ofItem.length === 0 && (!list || (isOneThing && !creating))) return undefined
    const reading = ofItem.find(({ method }) => method === 'GET') ?? creating
    const schemas = [reading && this.itemOf(reading), list?.schema]
    const name = ofItem[0] && parameterAtEnd(ofItem[0])
    const declared = ofItem[0] && api.parameters(ofItem[0]).find((each) => each.in === 'path' && each.name === name)
    const parameter = name === undefined ? undefined : { name, schema: declared?.schema ?? declared }
    const [key, owner] =
      schemas
        .map((schema) => [propertyFor(api, parameter ?? { name: 'id' }, schema, true), schema] as const)
        .find(([found]) => found) ?? []
    const keySchema = key === undefined ? undefined : own(propertiesOf(api, owner), key)
    return { parameter, key, keySchema }
  }

  /** The collections that belong to no other item, each with an operation that shows its items and their schema. */
  *topCollections(): Generator<{ path: string[]; shape: Collection; operation: Operation; schema: unknown }> {
    const outlines = [...this.#byOutline.keys()].map((outline) => outline.replace(/\/\{\}$/, ''))
    for (const outline of new Set(outlines.filter((each) => each !== '' && !each.includes('{')))) {
      const path = outline.split('/')
      const shape = this.collection(path)
      const [[reading], [listing], [creating]] = [
        this.at([...path, '{}'], 'GET'),
        this.at(path, 'GET'),
        this.at(path, 'POST'),
      ]
      const listed = listing && listSlot(this.api, this.#successOf(listing), listing)?.schema
      const operation = reading ?? listing ?? creating
      if (shape && operation)
        yield { path, shape, operation, schema: (reading && this.itemOf(reading)) ?? listed ?? this.itemOf(operation) }
    }
  }

  /** For an action such as `POST /orders/{id}/cancel`, which answers with the item above it: the collection of that item. */
  actedOn(operation: Operation): Collection | undefined {
    const { api } = this
    const segments = segmentsOf(operation)
    const [reading] = this.at(segments.slice(0, -1), 'GET')
    const isPlace = this.at(segments, 'GET').length > 0 || this.at([...segments, '{}']).length > 0
    const makesAnother =
      responsesOf(api, operation)[0]?.code === '201' || /copy|clone|duplicate|fork/i.test(segments.at(-1) ?? '')
    if (!reading || !parameterAtEnd(reading) || parameterAtEnd(operation) || isPlace || makesAnother) return undefined
    const [shown, answered] = [reading, operation].map((each) => api.resolve(this.itemOf(each)))
    return shown === answered ? this.collection(segments.slice(0, -2)) : undefined
  }

  /** The schema of the item that an operation answers with. */
  itemOf(operation: Operation): unknown {
    return itemSlot(this.api, this.#successOf(operation), operation).schema
  }

  #successOf(operation: Operation): unknown {
    const contents = responsesOf(this.api, operation)[0]?.contents ?? []
    return (contents.find(({ type }) => isJsonType(type)) ?? contents[0])?.schema
  }
}
