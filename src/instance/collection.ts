import { cloneJson, isRecord, jsonText, own, type Json, type JsonObject } from '../basics/json'
import { spelledLike } from '../basics/spelling'
import { collectionNamed, type Collection } from '../engine/store'
import { plainData, refuseExtra } from './arguments'
import type { MockInstance } from './mock-instance'
import type { MockCollection } from './types'

const ONE_AT_A_TIME = 'Call it once for each item.'

/** `mocks.collection`. Each call looks the collection up again, so the object can be kept across resets and `isolate`. */
export function collectionOf(instance: MockInstance, name: string): MockCollection<JsonObject> {
  if (typeof name !== 'string') throw new TypeError("collection takes a name. Write collection('users').")
  const open = (): Collection => {
    if (instance.isLoading)
      throw new Error('The mock files are still loading. Use the collection inside a test or a hook.')
    const { session } = instance.scope
    return collectionNamed(session, name).open(session)
  }
  // A runner may make a change of `beforeAll` again after each reset.
  const change = <T>(apply: (collection: Collection) => T): T => {
    let result!: T
    instance.change(() => void (result = apply(open())))
    return result
  }
  const required = (collection: Collection, key: unknown): JsonObject => {
    const item = collection.find(keyText(key))
    if (!item) throw new Error(`No item of ${name} has the ${collection.key} ${keyText(key)}`)
    return item
  }
  if (!instance.isLoading) open()

  return {
    all: (where, ...extra: unknown[]) => {
      refuseExtra('all', extra, 'Put all conditions in one object, or give a function.')
      return open().items.map(cloneJson).filter(predicateOf(where))
    },
    get: (key) => {
      const item = open().find(keyText(key))
      return item && cloneJson(item)
    },
    add: (item, ...extra: unknown[]) => {
      refuseExtra('add', extra, ONE_AT_A_TIME)
      const body = plainData(item, 'add', 'An item', ONE_AT_A_TIME)
      return cloneJson(change((collection) => collection.add(withoutUndefined(body))))
    },
    update: (key, changes, ...extra: unknown[]) => {
      refuseExtra('update', extra, ONE_AT_A_TIME)
      const patch = plainData(changes, 'update', 'An item', 'Write update(key, { name: value }).')
      const updated = change((collection) => {
        const old = required(collection, key)
        const body = withoutUndefined(spelledLike({ ...old, ...patch }, old, patch))
        if (collection.keyOf(body) !== collection.keyOf(old))
          throw new Error(`update cannot change the ${collection.key} of an item`)
        return collection.replace(old, body)
      })
      return cloneJson(updated)
    },
    remove: (key, ...extra: unknown[]) => {
      refuseExtra('remove', extra, ONE_AT_A_TIME)
      return cloneJson(
        change((collection) => {
          const item = required(collection, key)
          collection.remove(item)
          return item
        }),
      )
    },
    clear: (...given: unknown[]) => {
      // A hook passes it a context, which in Vitest is a function.
      if (given.some((value) => isRecord(value) && Object.getPrototypeOf(value) === Object.prototype))
        throw new TypeError('clear takes no conditions. To remove some items, call remove for each.')
      change((collection) => collection.replaceAll([]))
    },
  }
}

function keyText(key: unknown): string {
  if (/^(string|number|bigint)$/.test(typeof key)) return String(key)
  throw new TypeError(`The key of an item is a string or a number, not ${isRecord(key) ? 'an object' : String(key)}`)
}

function withoutUndefined(item: JsonObject): JsonObject {
  return spelledLike(Object.fromEntries(Object.entries(item).filter(([, value]) => value !== undefined)), item)
}

function predicateOf(where: unknown): (item: JsonObject) => boolean {
  if (where === undefined) return () => true
  if (typeof where === 'function') return (item) => Boolean(where(item))
  const wanted = plainData(where, 'all', 'A condition', 'Write all({ name: value }), or give a function.')
  return (item) => holds(item, wanted)
}

/** A nested object may have more fields. A number equals its text, as the key in a URL does. */
function holds(actual: Json | undefined, wanted: Json | undefined): boolean {
  if (isRecord(wanted))
    return isRecord(actual) && Object.entries(wanted).every(([name, value]) => holds(own(actual, name), value))
  if (wanted === undefined || wanted === null) return (actual ?? null) === null
  return actual !== undefined && actual !== null && jsonText(actual) === jsonText(wanted)
}
