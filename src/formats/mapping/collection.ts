import { isJsonObject, jsonText, numberOf, own, setOwn, type Json, type JsonObject } from '../../basics/json'
import { naturalOrder } from '../../basics/order'
import type { Random } from '../../engine/random'

/** The client's fault, which a resource answers with a status. */
export class RequestError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

const CONTROLS = ['sort', 'limit', 'offset']

/** The items of a resource. They are replaced and never changed, so the first ones can be shared by all sessions. */
export class Collection {
  readonly #items: Map<string, JsonObject>

  constructor(
    private readonly initial: readonly JsonObject[],
    private readonly key: string,
  ) {
    this.#items = new Map(initial.map((item) => [this.keyOf(item), item]))
  }

  keyOf(item: JsonObject): string {
    return jsonText(own(item, this.key))
  }

  list(query: URLSearchParams): { page: JsonObject[]; total: number } {
    const filters = [...new Set(query.keys())].filter((name) => !CONTROLS.includes(name))
    const items = [...this.#items.values()].filter((item) =>
      filters.every((name) => Object.hasOwn(item, name) && query.getAll(name).includes(jsonText(item[name]))),
    )
    for (const order of (query.get('sort')?.split(',') ?? []).reverse()) {
      const field = order.replace(/^-/, '')
      items.sort((a, b) => compare(own(a, field), own(b, field)) * (order === field ? 1 : -1))
    }
    const offset = countIn(query, 'offset') ?? 0
    return { page: items.slice(offset, offset + (countIn(query, 'limit') ?? Infinity)), total: items.length }
  }

  get(key: string): JsonObject {
    const item = this.#items.get(key)
    if (!item) throw new RequestError(404, `No item has the ${this.key} ${key}`)
    return item
  }

  add(body: JsonObject, random: Random): JsonObject {
    const item = this.#withKey(body, own(body, this.key) ?? this.#nextKey(random))
    if (this.#items.has(this.keyOf(item)))
      throw new RequestError(409, `An item already has the ${this.key} ${this.keyOf(item)}`)
    this.#items.set(this.keyOf(item), item)
    return item
  }

  update(key: string, change: (item: JsonObject) => JsonObject): JsonObject {
    const old = this.get(key)
    const item = this.#withKey(change(old), old[this.key]!)
    this.#items.set(key, item)
    return item
  }

  remove(key: string): void {
    this.get(key)
    this.#items.delete(key)
  }

  #withKey(body: JsonObject, value: Json): JsonObject {
    return Object.hasOwn(body, this.key) ? { ...body, [this.key]: value } : { [this.key]: value, ...body }
  }

  #nextKey(random: Random): Json {
    const keysOf = (items: Iterable<JsonObject>): (Json | undefined)[] => [...items].map((item) => item[this.key])
    const keys = keysOf(this.#items.values())
    const numbers = keys.filter(isNumber)
    if (numbers.length === 0 && [...keys, ...keysOf(this.initial)].some((key) => typeof key === 'string'))
      return random.uuid()
    const highest = numbers.reduce((a, b) => (a > b ? a : b), numbers[0] ?? 0)
    return numberOf(String(BigInt(typeof highest === 'number' ? Math.floor(highest) : highest) + 1n))
  }
}

function isNumber(value: Json | undefined): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

function countIn(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name)
  if (text && !/^\d+$/.test(text)) throw new RequestError(400, `${name} must be a whole number`)
  return text ? Number(text) : undefined
}

function compare(left: Json | undefined, right: Json | undefined): number {
  if (left === undefined || right === undefined) return Number(left === undefined) - Number(right === undefined)
  const [a, b] = isNumber(left) && isNumber(right) ? [left, right] : [jsonText(left), jsonText(right)]
  return naturalOrder(a, b)
}

/** RFC 7386. */
export function mergePatch(target: Json | undefined, patch: JsonObject): JsonObject {
  const merged = isJsonObject(target) ? { ...target } : {}
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) delete merged[name]
    else setOwn(merged, name, isJsonObject(value) ? mergePatch(own(merged, name), value) : value)
  }
  return merged
}
