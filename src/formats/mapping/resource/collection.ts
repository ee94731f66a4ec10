import { jsonText, numberOf, type Json, type JsonObject } from '../../../basics/json'
import type { Random } from '../../../engine/random'
import { isNumber, valuesAt, withField } from './items'
import { RequestError } from './request-error'

/** The items of a resource. They are replaced and never changed, so the first ones can be shared by all sessions. */
export class Collection {
  readonly #items: Map<string, JsonObject>
  readonly #isKeyNested: boolean
  /** Of the keys that are numbers, once it has been looked for. */
  #highest?: number | bigint
  #hasOnlyTextKeys = false

  constructor(
    readonly initial: readonly JsonObject[],
    readonly key: string,
  ) {
    this.#items = new Map(initial.map((item) => [this.keyOf(item), item]))
    this.#isKeyNested = key.includes('.') && !initial.some((item) => Object.hasOwn(item, key))
  }

  get items(): JsonObject[] {
    return [...this.#items.values()]
  }

  keyOf(item: JsonObject): string {
    return jsonText(this.#valueOfKey(item))
  }

  get(key: string, isInScope: (item: JsonObject) => boolean): JsonObject {
    const item = this.#items.get(key)
    if (!item || !isInScope(item)) throw new RequestError(404, `No item has the ${this.key} ${key}`)
    return item
  }

  add(body: JsonObject, random: Random): JsonObject {
    const key = this.#valueOfKey(body) ?? this.#nextKey(random)
    const item = withField(body, this.key, key, this.#isKeyNested)
    if (this.#items.has(this.keyOf(item)))
      throw new RequestError(409, `An item already has the ${this.key} ${this.keyOf(item)}`)
    this.#items.set(this.keyOf(item), item)
    if (isNumber(key)) this.#hasOnlyTextKeys = false
    if (isNumber(key) && this.#highest !== undefined && key > this.#highest) this.#highest = key
    return item
  }

  replace(old: JsonObject, body: JsonObject): JsonObject {
    const item = withField(body, this.key, this.#valueOfKey(old)!, this.#isKeyNested)
    this.#items.set(this.keyOf(old), item)
    return item
  }

  remove(item: JsonObject): void {
    this.#items.delete(this.keyOf(item))
    this.#hasOnlyTextKeys = false
    if (this.#valueOfKey(item) === this.#highest) this.#highest = undefined
  }

  #valueOfKey(item: JsonObject): Json | undefined {
    return valuesAt(item, this.key)[0]
  }

  #nextKey(random: Random): Json {
    if (this.#hasOnlyTextKeys) return random.uuid()
    if (this.#highest === undefined) {
      const isText = (item: JsonObject): boolean => typeof this.#valueOfKey(item) === 'string'
      const { items } = this
      const numbers = items.map((item) => this.#valueOfKey(item)).filter(isNumber)
      this.#hasOnlyTextKeys = numbers.length === 0 && (this.initial.some(isText) || items.some(isText))
      if (numbers.length === 0) return this.#hasOnlyTextKeys ? random.uuid() : 1
      this.#highest = numbers.reduce((a, b) => (a > b ? a : b))
    }
    const highest = this.#highest
    return numberOf(String(BigInt(typeof highest === 'number' ? Math.floor(highest) : highest) + 1n))
  }
}
