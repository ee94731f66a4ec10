import { own } from '../../../basics/json'
import { isJsonType } from '../../../basics/media-type'
import { splitPath } from '../../../engine/request-view'
import type { Api, Operation } from '../api'
import { itemsOf, propertiesOf, typesOf } from '../flatten'
import { pathOf } from '../paths'
import { responsesOf } from '../responses'

/** Where in a body the item or the list stands: the whole, or one property of an envelope. */
export interface Slot {
  property?: string
  /** Of one item. */
  schema: unknown
}

/** Paths such as `/pets` and `/pets/{id}`. Either may be missing. */
export interface Collection {
  /** The parameter that names an item, and its schema. */
  parameter?: { name: string; schema: unknown }
  /** The property that holds the same value. */
  key?: string
  keySchema: unknown
}

const ENVELOPE = /^(data|items?|results?|values?|records?|content|entries|payload|response)$/
const squeezed = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '')
const isObject = (api: Api, schema: unknown): boolean => typesOf(api, schema).includes('object')

/** The same text for templates that differ only in the names of their parameters. */
const outlineOf = (segments: readonly string[]): string => segments.join('/').replace(/\{[^{}]*\}/g, '{}')

export const segmentsOf = (operation: Operation): string[] => splitPath(pathOf(operation))

export function parameterAtEnd(operation: Operation): string | undefined {
  return /^\{([^{}]+)\}$/.exec(segmentsOf(operation).at(-1) ?? '')?.[1]
}

export function listSlot(api: Api, schema: unknown, operation: Operation): Slot | undefined {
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
export function propertyFor(api: Api, parameter: string, schema: unknown, isOwnKey: boolean): string | undefined {
  const names = Object.keys(propertiesOf(api, schema))
  const lastWord = /[A-Z]?[a-z\d]+$|[A-Z]+$/.exec(parameter)?.[0] ?? ''
  const guesses = /^(id|uuid|number)$/i.test(lastWord) ? ['id', 'uuid'] : ['login', 'slug', 'name', 'key', 'id']
  const wanted = isOwnKey ? [parameter, lastWord, ...guesses] : [parameter]
  const isScalar = (name: string): boolean => !isObject(api, propertiesOf(api, schema)[name])
  return wanted.flatMap((word) => names.filter((name) => squeezed(name) === squeezed(word))).find(isScalar)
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
    if (ofItem.length === 0 && !list) return undefined
    const reading = ofItem.find(({ method }) => method === 'GET') ?? creating
    const schemas = [reading && itemSlot(api, this.#successOf(reading), reading).schema, list?.schema]
    const name = ofItem[0] && parameterAtEnd(ofItem[0])
    const declared = ofItem[0] && api.parameters(ofItem[0]).find((each) => each.in === 'path' && each.name === name)
    const parameter = name === undefined ? undefined : { name, schema: declared?.schema ?? declared }
    const [key, owner] =
      schemas
        .map((schema) => [propertyFor(api, name ?? 'id', schema, true), schema] as const)
        .find(([found]) => found) ?? []
    const keySchema = key === undefined ? undefined : own(propertiesOf(api, owner), key)
    return { parameter, key, keySchema }
  }

  #successOf(operation: Operation): unknown {
    const contents = responsesOf(this.api, operation)[0]?.contents ?? []
    return (contents.find(({ type }) => isJsonType(type)) ?? contents[0])?.schema
  }
}
