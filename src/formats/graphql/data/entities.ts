import type { GraphQLObjectType } from 'graphql'
import { jsonText, type JsonObject } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import type { Session } from '../../../engine/session'
import { hashOf } from '../../openapi/sample/scalar'
import type { FindCollection } from '../../store/declaration'
import { withoutFields } from '../../store/hidden'
import { fieldOf, named } from './kinds'

/** How many objects a list at the root can page through. Their ids count from 1. */
export const ROOT_TOTAL = 50
const MOST_SEEN = 5000

/** An object in an answer. Its fields are worked out as they are selected. */
export interface Entity {
  type: GraphQLObjectType
  /** Its `id` as text. For a type without one, it is the way by which the object was reached. */
  id: string
  /** Data that came with it, such as a nested object of a mutation's input. */
  facts?: JsonObject
  /** Results that are settled, by field, such as the edges of a connection. */
  results?: Readonly<Record<string, unknown>>
  /** What a mapping with `fill`, or a push, says of it. */
  overlay?: JsonObject
}

/** All objects of one type in one session. */
export interface Table {
  /** Whether it holds every object that there is. Otherwise any id names one. */
  readonly isComplete: boolean
  /** All if it is complete, and else those that mutations have made. */
  readonly ids: string[]
  /** Where a look-up by another field than the id searches. */
  readonly knownIds: string[]
  has(id: string): boolean
  factsOf(id: string): JsonObject | undefined
  /** Gives the id, which is made up if it is missing. */
  add(facts: JsonObject, id: string | undefined): string
  update(id: string, facts: JsonObject): void
  remove(id: string): void
  noteSeen?(id: string): void
}

/** The id with this serial number. An id of Relay's must tell its type, since `node(id:)` finds an object by the id alone. */
export function idOf(type: GraphQLObjectType, serial: number): string {
  const isText = /^(ID|String)$/.test(named(fieldOf(type, 'id')!.type).name)
  if (/uuid|guid/i.test(named(fieldOf(type, 'id')!.type).name))
    return `${hashOf(type.name).toString(16).padStart(8, '0')}-0000-4000-8000-${String(serial).padStart(12, '0')}`
  return isText && type.getInterfaces().some(({ name }) => name === 'Node') ? `${type.name}-${serial}` : String(serial)
}

/** Holds only what has been written. All else follows from the seed. */
export class MadeUpTable implements Table {
  readonly isComplete = false
  readonly #facts = new Map<string, JsonObject>()
  readonly #created = new Set<string>()
  readonly #removed = new Set<string>()
  readonly #seen = new Set<string>()
  #next = ROOT_TOTAL + 1

  constructor(private readonly type: GraphQLObjectType) {}

  get ids(): string[] {
    return [...this.#created]
  }

  get knownIds(): string[] {
    const first = Array.from({ length: ROOT_TOTAL }, (_, index) => idOf(this.type, index + 1))
    return [...new Set([...this.#facts.keys(), ...this.#seen, ...first])].filter((id) => this.has(id))
  }

  has(id: string): boolean {
    return !this.#removed.has(id)
  }

  factsOf(id: string): JsonObject | undefined {
    return this.#facts.get(id)
  }

  add(facts: JsonObject, given: string | undefined): string {
    let id = given
    while (id === undefined || (given === undefined && (this.#seen.has(id) || this.#facts.has(id) || !this.has(id))))
      id = idOf(this.type, this.#next++)
    if (!this.#seen.has(id) || !this.has(id)) this.#created.add(id)
    this.#removed.delete(id)
    this.update(id, facts)
    return id
  }

  update(id: string, facts: JsonObject): void {
    this.#facts.set(id, { ...this.#facts.get(id), ...facts })
  }

  remove(id: string): void {
    this.#removed.add(id)
    this.#created.delete(id)
    this.#facts.delete(id)
  }

  noteSeen(id: string): void {
    if (this.#seen.size < MOST_SEEN) this.#seen.add(id)
  }
}

/** A type that a mock file has backed with a collection. */
export function collectionTable(find: FindCollection, session: Session): Table {
  const source = find(session)
  const collection = source.open(session)
  const shown = new WeakMap<JsonObject, JsonObject>()
  const ids = (): string[] => collection.items.map((item) => collection.keyOf(item))
  // An ID is text, also where the collection's keys are numbers.
  const keyOf = (id: string): string | number =>
    typeof collection.items[0]?.[collection.key] === 'number' && jsonText(Number(id)) === id ? Number(id) : id
  return {
    isComplete: true,
    get ids() {
      return ids()
    },
    get knownIds() {
      return ids()
    },
    has: (id) => collection.find(id) !== undefined,
    factsOf: (id) => {
      const item = collection.find(id)
      return item && getOrCreate(shown, item, () => withoutFields(item, source.hidden))
    },
    add: (facts, id) =>
      collection.keyOf(collection.add(id === undefined ? facts : { ...facts, [collection.key]: keyOf(id) })),
    update: (id, facts) => void collection.replace(collection.find(id)!, { ...collection.find(id), ...facts }),
    remove: (id) => collection.remove(collection.find(id)!),
  }
}
