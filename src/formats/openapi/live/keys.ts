import { jsonText } from '../../../basics/json'
import type { Schemas } from '../validation/schemas'
import { typesOf } from '../flatten'
import { Sampler } from '../sample/sampler'
import type { Collection } from './shapes'
import type { List } from './store'
import { plausibleValues } from './value-generators'

const MOST_REPEATS = 100
const INTEGER = { type: 'integer' }

/** Makes up the keys of one collection, such that both the path and the body can hold them. */
export class Keys {
  readonly #schemas: unknown[]
  readonly #name: string

  constructor(
    private readonly schemas: Schemas,
    { key = 'id', keySchema, parameter }: Collection,
    private readonly seed: string,
  ) {
    const typed = [parameter?.schema, keySchema].filter((schema) => typesOf(schemas.api, schema).length > 0)
    const numeric = typed.filter((schema) => !typesOf(schemas.api, schema).includes('string'))
    this.#schemas = numeric.length > 0 ? numeric : typed.length > 0 ? typed : [INTEGER]
    this.#name = numeric.length > 0 ? 'id' : key
  }

  at(variant: number): string {
    const sampler = new Sampler(this.schemas.api, { generator: plausibleValues(this.seed), isValid: () => true })
    const key = jsonText(sampler.sample({ allOf: this.#schemas }, { name: this.#name, variant }))
    return key.includes(' ') ? (this.#ifValid(key.replaceAll(' ', '-')) ?? key) : key
  }

  /** The next one that is not taken, as long as the schema allows another. */
  next(list: List, isTaken: (key: string) => boolean): string {
    const tried = new Set<string>()
    for (let repeats = 0; ;) {
      const variant = list.next++
      const key = this.#freeAt(variant, isTaken)
      if (tried.has(key)) repeats++
      tried.add(key)
      if (isTaken(key) && repeats < MOST_REPEATS) continue
      list.made.set(key, variant)
      return key
    }
  }

  /** There are only so many believable slugs and names, so one that is taken gets a number, or gives way to a plain one. */
  #freeAt(variant: number, isTaken: (key: string) => boolean): string {
    const key = this.at(variant)
    if (!isTaken(key)) return key
    const plain = (): string => {
      const sampler = new Sampler(this.schemas.api, { isValid: () => true })
      return jsonText(sampler.sample({ allOf: this.#schemas }, { name: this.#name, variant }))
    }
    return this.#ifValid(key.replace(/@|$/, `-${variant}$&`)) ?? this.#ifValid(plain()) ?? key
  }

  #ifValid(key: string): string | undefined {
    return this.#schemas.every((schema) => this.schemas.validator(schema)(key).length === 0) ? key : undefined
  }
}
