import { jsonText, numberOf, own, parseJson, type Json, type JsonObject } from '../../../basics/json'
import { spelledLike } from '../../../basics/spelling'
import type { Collection } from '../../../engine/store'
import type { Field } from '../../../load/field'
import { valuesAt, withField, withItemsOfLists } from '../../store/items'
import { RequestError } from '../../store/request-error'
import type { MappingContext } from '../context'
import { compileJsonText } from '../json-template'
import type { Hit } from '../template-data'

/** A resource's `where`: the values that each of its items has. */
export class Confinement {
  /** `valueIn` gives `undefined` where a template finds no value, and that matches no item. */
  readonly #fields: { name: string; valueIn(hit: Hit): Json | undefined }[]

  constructor(where: Field | undefined, context: MappingContext) {
    this.#fields = context.problems.each(where?.entries(), (field) => {
      if (field.isMap || field.isList)
        field.fail('"where" takes plain values and templates', `For a nested field, write "${field.name}.name: value".`)
      const value = compileJsonText(field, context)
      const valueIn = (hit: Hit): Json | undefined =>
        parseJson(value.render(hit), Infinity) ?? (value.fixed ? null : undefined)
      return { name: field.name, valueIn }
    })
  }

  holds(hit: Hit): (item: JsonObject) => boolean {
    const tests = this.#fields.map(({ name, valueIn }) => testFor(name, valueIn(hit)))
    return (item) => tests.every((test) => test(item))
  }

  /** Puts the values on an item, whatever the client has sent for them. `old` is the item that it replaces. */
  impose(hit: Hit, body: JsonObject, collection: Collection, old?: JsonObject): JsonObject {
    return this.#fields.reduce((item, { name, valueIn }) => {
      const value = valueIn(hit)
      if (value === undefined) throw new RequestError(400, `The request gives no value for ${name}`)
      const isNested = name.includes('.') && !collection.initial.some((other) => Object.hasOwn(other, name))
      const [first = name] = isNested ? name.split('.') : []
      const { [name]: _, ...rest } = item
      // Else a client could send the key "place.club" beside another value in `place`.
      const sent = isNested && Object.hasOwn(item, name) ? spelledLike(rest, item) : item
      // The old item has the value already, perhaps as another type or among others in a list.
      if (old && Array.isArray(own(old, first)))
        return testFor(name, value)(sent) ? sent : withField(sent, first, own(old, first)!)
      if (old) return withField(sent, name, valuesAt(old, name)[0] ?? null, isNested)
      // A path or a query gives text, also for a field of numbers.
      const isNumber =
        typeof value === 'string' &&
        /^(0|[1-9]\d*)$/.test(value) &&
        [collection.initial, collection.items].some((items) => typeof valuesAt(items[0], name)[0] === 'number')
      return withField(sent, name, isNumber ? numberOf(value) : value, isNested)
    }, body)
  }
}

function testFor(name: string, wanted: Json | undefined): (item: JsonObject) => boolean {
  const text = jsonText(wanted)
  return (item) => {
    const values = withItemsOfLists(item, name).filter((value) => value !== null)
    return wanted === null
      ? values.length === 0
      : wanted !== undefined && values.some((value) => jsonText(value) === text)
  }
}
