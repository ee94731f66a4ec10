import { jsonText, numberOf, parseJson, type Json, type JsonObject } from '../../../basics/json'
import type { Collection } from '../../../engine/store'
import type { Field } from '../../../load/field'
import { valuesAt, withField } from '../../store/items'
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
    const tests = this.#fields.map(({ name, valueIn }) => {
      const wanted = valueIn(hit)
      const text = jsonText(wanted)
      return (item: JsonObject): boolean => {
        const [actual = null] = valuesAt(item, name)
        return wanted === null || actual === null
          ? wanted === actual
          : wanted !== undefined && jsonText(actual) === text
      }
    })
    return (item) => tests.every((test) => test(item))
  }

  /** Puts the values on an item, whatever the client has sent for them. */
  impose(hit: Hit, body: JsonObject, collection: Collection): JsonObject {
    return this.#fields.reduce((item, { name, valueIn }) => {
      const value = valueIn(hit)
      if (value === undefined) throw new RequestError(400, `The request gives no value for ${name}`)
      // A path or a query gives text, also for a field of numbers.
      const isNumber =
        typeof value === 'string' &&
        /^(0|[1-9]\d*)$/.test(value) &&
        [collection.initial, collection.items].some((items) => typeof valuesAt(items[0], name)[0] === 'number')
      return withField(item, name, isNumber ? numberOf(value) : value, !Object.hasOwn(item, name))
    }, body)
  }
}
