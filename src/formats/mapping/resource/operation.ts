import { stringifyJson, type JsonObject } from '../../../basics/json'
import type { HeaderList, HttpReply } from '../../../engine/reply'
import type { Field } from '../../../load/field'
import { jsonReply } from '../../json-reply'
import { compileGuard, type Guard } from '../auth/guard-loader'
import { withTemplateNames, type MappingContext } from '../context'
import { compileJsonText, type Dynamic } from '../json-template'
import { OPERATION_KEYS } from '../keys'
import type { Hit } from '../template-data'

export type OperationName = 'read' | 'create' | 'update' | 'delete'

/** What a resource's entry says of one of its operations. */
export class Operation {
  readonly guard?: Guard
  readonly status?: number
  readonly #body?: Dynamic<string>

  private constructor(
    private readonly name: OperationName,
    entry: Field,
    context: MappingContext,
  ) {
    const settings = entry.get(name)?.isMap ? entry.get(name) : undefined
    if (settings) context.problems.checkKeys(settings, OPERATION_KEYS)
    const withItem = withTemplateNames(context, ['item'])
    const body = settings?.child('json') ?? (name === 'delete' ? undefined : entry.get('item'))
    this.guard = compileGuard(settings?.child('user') ?? entry.child('user'), withItem)
    this.status = settings?.get('status')?.integer(200, 599)
    this.#body = body && compileJsonText(body, withItem)
  }

  /** There is none where the entry says `false`. */
  static of(name: OperationName, entry: Field, context: MappingContext): Operation | undefined {
    const field = entry.get(name)
    if (field?.isList || (field && !field.isMap && !/^(true|false)$/i.test(field.text())))
      field.fail(`"${name}" must be false, or a map with "status", "json" or "user"`)
    return !field || field.isMap || field.boolean() ? new Operation(name, entry, context) : undefined
  }

  reply(hit: Hit, item: JsonObject, headers?: HeaderList): HttpReply {
    if (this.name === 'delete' && !this.#body) return { status: this.status ?? 204, headers: [] }
    const status = this.status ?? (this.name === 'create' ? 201 : 200)
    return jsonReply(status, this.#body?.render(hit.with({ item })) ?? stringifyJson(item), headers)
  }
}
