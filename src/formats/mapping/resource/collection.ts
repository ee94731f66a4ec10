import { jsonText, numberOf, type Json, type JsonObject } from '../../../basics/json'
import { naturalOrder } from '../../../basics/order'
import type { Random } from '../../../engine/random'
import { isNumber, valuesAt, withField } from './items'
import { RequestError } from './request-error'

/** The items of a resource. They are replaced and never changed, so the first ones can be shared by all sessions. */
export class Collection {
  readonly #items: Map<string, JsonObject>
  readonly #isKeyNested: boolean
  /** The keys that are numbers, in rising order, once one has had to be made. It may still hold deleted ones. */
  #numbers?: (number | bigint)[]
  #textKeys = 0
  #beganWithText = false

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
    if (typeof key === 'string') this.#textKeys++
    if (isNumber(key)) this.#numbers?.splice(this.#numbers.findLastIndex((other) => other <= key) + 1, 0, key)
    return item
  }

  replace(old: JsonObject, body: JsonObject): JsonObject {
    const item = withField(body, this.key, this.#valueOfKey(old)!, this.#isKeyNested)
    this.#items.set(this.keyOf(old), item)
    return item
  }

  remove(item: JsonObject): void {
    this.#items.delete(this.keyOf(item))
    if (typeof this.#valueOfKey(item) === 'string') this.#textKeys--
  }

  #valueOfKey(item: JsonObject): Json | undefined {
    return valuesAt(item, this.key)[0]
  }

  #nextKey(random: Random): Json {
    if (!this.#numbers) {
      const keys = this.items.map((item) => this.#valueOfKey(item))
      this.#numbers = keys.filter(isNumber).sort(naturalOrder)
      this.#textKeys = keys.filter((key) => typeof key === 'string').length
      this.#beganWithText = this.initial.some((item) => typeof this.#valueOfKey(item) === 'string')
    }
    const isThere = (key: Json): boolean => this.#items.has(jsonText(key))
    while (this.#numbers.length > 0 && !isThere(this.#numbers.at(-1)!)) this.#numbers.pop()
    const highest = this.#numbers.at(-1)
    if (highest === undefined) return this.#beganWithText || this.#textKeys > 0 ? random.uuid() : 1
    return numberOf(String(BigInt(typeof highest === 'number' ? Math.floor(highest) : highest) + 1n))
  }
}
