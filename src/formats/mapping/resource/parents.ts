import { jsonText, numberOf, own, type JsonObject } from '../../../basics/json'
import { splitPath } from '../../../engine/request-view'
import type { Field } from '../../../load/field'
import { referenceTo, withField } from '../../store/items'

/** What the parameters in a resource's path say of its items, as `postId` does in `/posts/:postId/comments`. */
export class Parents {
  /** Each parameter, and the field that holds its value. */
  readonly #fields: { param: string; field: string; isText: boolean }[]

  constructor(path: string, key: string, items: readonly JsonObject[], where: Field | undefined) {
    const usedByWhere = where?.jsonText().match(/(?<=params\.)[\w-]+/g) ?? ([] as string[])
    const segments = splitPath(path)
    this.#fields = segments.flatMap((segment, index) => {
      const param = /^(?::|\{)([\w-]+)\}?$/.exec(segment)?.[1]
      if (!param || usedByWhere.includes(param)) return []
      const field = param === key || param === 'id' ? referenceTo(segments[index - 1] ?? '') : param
      // Others, such as a version or a language, are no parent.
      const isParent = /(Id|_id)$/.test(field) || items.length === 0 || items.some((item) => Object.hasOwn(item, field))
      return isParent ? [{ param, field, isText: items.some((item) => typeof own(item, field) === 'string') }] : []
    })
  }

  /** An item that names no parent is under every one. */
  hold(params: Record<string, string>): (item: JsonObject) => boolean {
    return (item) =>
      this.#fields.every(({ param, field }) => !Object.hasOwn(item, field) || jsonText(item[field]) === params[param])
  }

  /** Puts the parents on an item. One that replaces `old` has no more parents than that had. */
  adopt(params: Record<string, string>, body: JsonObject, old?: JsonObject): JsonObject {
    return this.#fields.reduce((item, { param, field, isText }) => {
      if (old) return Object.hasOwn(old, field) ? withField(item, field, old[field]!) : item
      const text = params[param]!
      return withField(item, field, !isText && /^(0|[1-9]\d*)$/.test(text) ? numberOf(text) : text)
    }, body)
  }
}
