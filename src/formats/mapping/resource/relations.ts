import { jsonText, own, type Json, type JsonObject } from '../../../basics/json'
import { spelledLike } from '../../../basics/spelling'
import type { Session } from '../../../engine/session'
import type { Field } from '../../../load/field'
import { referToCollection, type FindCollection } from '../../store/declaration'
import { withoutFields } from '../../store/hidden'
import type { MappingContext } from '../context'

/** A resource's `relations`: `host: members` puts the member with an item's `hostId` under `host`. */
export class Relations {
  readonly #relations: { name: string; find: FindCollection }[]

  constructor(relations: Field | undefined, context: MappingContext) {
    this.#relations = context.problems.each(relations?.entries(), (field) => ({
      name: field.name,
      find: referToCollection(field, context),
    }))
  }

  get names(): string[] {
    return this.#relations.map(({ name }) => name)
  }

  /** The ids are read from `stored`, since they may be hidden in `shown`, which has the same items. */
  embed(shown: readonly JsonObject[], stored: readonly JsonObject[], session: Session): readonly JsonObject[] {
    return this.#relations.reduce((items, { name, find }) => {
      const source = find(session)
      const collection = source.open(session)
      const related = (key: Json | undefined): Json => {
        if (Array.isArray(key)) return key.map(related).filter((item) => item !== null)
        const item = key === undefined || key === null ? undefined : collection.find(jsonText(key))
        return item ? withoutFields(item, source.hidden) : null
      }
      return items.map((item, index) =>
        spelledLike({ ...item, [name]: related(own(stored[index]!, `${name}Id`)) }, item),
      )
    }, shown)
  }
}
