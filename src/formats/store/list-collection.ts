import { jsonText, numberOf, type Json, type JsonObject } from '../../basics/json'
import { naturalOrder } from '../../basics/order'
import type { Session } from '../../engine/session'
import type { Collection, CollectionSource } from '../../engine/store'
import { isNumber, valuesAt, withField } from './items'
import { RequestError } from './request-error'

/** A collection of items that are given whole. The first ones are shared by all sessions. */
export class ListCollection implements Collection {
  readonly key: string
  #items: Map<string, JsonObject>
  readonly #isKeyNested: boolean
  /** The keys that are numbers, in rising order, once one has had to be made. It may still hold deleted ones. */
  #numbers?: (number | bigint)[]
  #textKeys = 0
  #beganWithText = false

  constructor(
    readonly initial: readonly JsonObject[],
    private readonly source: CollectionSource,
    private readonly session: Session,
  ) {
    const key = (this.key = source.key)
    this.#items = new Map(initial.map((item) => [this.keyOf(item), item]))
    this.#isKeyNested = key.includes('.') && !initial.some((item) => Object.hasOwn(item, key))
  }

  get items(): JsonObject[] {
    return [...this.#items.values()]
  }

  keyOf(item: JsonObject): string {
    return jsonText(this.#valueOfKey(item))
  }

  find(key: string): JsonObject | undefined {
    return this.#items.get(key)
  }

  add(body: JsonObject): JsonObject {
    this.#refuseDuplicate(body)
    const key = this.#valueOfKey(body) ?? this.#nextKey()
    const item = withField(body, this.key, key, this.#isKeyNested)
    if (this.#items.has(this.keyOf(item)))
      throw new RequestError(409, `An item already has the ${this.key} ${this.keyOf(item)}`)
    this.#items.set(this.keyOf(item), item)
    if (typeof key === 'string') this.#textKeys++
    if (isNumber(key)) this.#numbers?.splice(this.#numbers.findLastIndex((other) => other <= key) + 1, 0, key)
    return item
  }

  replace(old: JsonObject, body: JsonObject): JsonObject {
    this.#refuseDuplicate(body, old)
    const item = withField(body, this.key, this.#valueOfKey(old)!, this.#isKeyNested)
    this.#items.set(this.keyOf(old), item)
    return item
  }

  remove(item: JsonObject): void {
    this.#items.delete(this.keyOf(item))
    if (typeof this.#valueOfKey(item) === 'string') this.#textKeys--
  }

  replaceAll(items: readonly JsonObject[]): void {
    this.#items = new Map(items.map((item) => [this.keyOf(item), item]))
    this.#numbers = undefined
  }

  #refuseDuplicate(body: JsonObject, old?: JsonObject): void {
    for (const name of this.source.unique) {
      const [value = null] = valuesAt(body, name)
      const isSame = (other: JsonObject): boolean =>
        other !== old && jsonText(valuesAt(other, name)[0]) === jsonText(value)
      if (value !== null && this.items.some(isSame)) throw new RequestError(409, `An item already has that ${name}`)
    }
  }

  #valueOfKey(item: JsonObject): Json | undefined {
    return valuesAt(item, this.key)[0]
  }

  #nextKey(): Json {
    if (!this.#numbers) {
      const keys = this.items.map((item) => this.#valueOfKey(item))
      this.#numbers = keys.filter(isNumber).sort(naturalOrder)
      this.#textKeys = keys.filter((key) => typeof key === 'string').length
      this.#beganWithText = this.initial.some((item) => typeof this.#valueOfKey(item) === 'string')
    }
    const isThere = (key: Json): boolean => this.#items.has(jsonText(key))
    while (this.#numbers.length > 0 && !isThere(this.#numbers.at(-1)!)) this.#numbers.pop()
    const highest = this.#numbers.at(-1)
    if (highest === undefined) return this.#beganWithText || this.#textKeys > 0 ? this.session.random.uuid() : 1
    let next = BigInt(typeof highest === 'number' ? Math.floor(highest) : highest) + 1n
    // An item may have that number as text.
    while (isThere(String(next))) next++
    return numberOf(String(next))
  }
}
