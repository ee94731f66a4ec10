import { stringifyJson, type JsonObject } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import { spelledLike } from '../../../basics/spelling'
import type { HttpReply } from '../../../engine/reply'
import type { Answer, Route } from '../../../engine/route'
import type { Collection } from '../../../engine/store'
import type { Field } from '../../../load/field'
import { jsonReply } from '../../json-reply'
import { namesIn, type FindCollection } from '../../store/declaration'
import { withKeptField, withoutFields } from '../../store/hidden'
import { mergePatch, valuesAt } from '../../store/items'
import { RequestError } from '../../store/request-error'
import { catalogsIn } from '../../store/scope'
import { withTemplateNames, type MappingContext } from '../context'
import { compileJsonObject, compileJsonText, type Dynamic } from '../json-template'
import type { Hit } from '../template-data'
import { bodyOf } from './body'
import { Confinement } from './confinement'
import { embed } from './embedding'
import { list } from './listing'
import { Operation, type OperationName } from './operation'
import { Parents } from './parents'
import { Relations } from './relations'
import { routesOf, type Actions } from './routes'

const MOST_WARNINGS = 20

/** One request to a resource, with the collection as that request finds it. */
interface Call {
  hit: Hit
  operation: Operation
  collection: Collection
  hidden: readonly string[]
  parents: Parents
}

/** The operations of one path on a collection. */
export class Resource {
  readonly #operations: Partial<Record<OperationName, Operation>>
  readonly #confinement: Confinement
  readonly #relations: Relations
  readonly #hidden: string[]
  readonly #envelope?: Dynamic<string>
  readonly #defaults?: (hit: Hit) => JsonObject
  readonly #parents = new WeakMap<Collection['initial'], Parents>()
  readonly #warned = new Set<string>()

  constructor(
    private readonly entry: Field,
    private readonly path: string,
    private readonly find: FindCollection,
    private readonly context: MappingContext,
  ) {
    const names = ['read', 'create', 'update', 'delete'] as const
    this.#operations = Object.fromEntries(
      names.map((name) => [name, context.problems.attempt(() => Operation.of(name, entry, context))]),
    )
    this.#confinement = new Confinement(entry.get('where'), context)
    this.#relations = new Relations(entry.get('relations'), context)
    this.#hidden = namesIn(entry.get('hidden'))
    const [envelope, defaults] = [entry.get('list'), entry.get('defaults')]
    this.#envelope =
      envelope && compileJsonText(envelope, withTemplateNames(context, ['items', 'total', 'page', 'pages']))
    this.#defaults = defaults && compileJsonObject(defaults, context)
  }

  routes({ hasItems = true } = {}): Route[] {
    const onCollection: Actions = {
      GET: this.#action('read', (call) => this.#list(call)),
      POST: this.#action('create', (call) => this.#create(call)),
    }
    const onItem: Actions = {
      GET: this.#onItem('read', (call, item) => call.operation.reply(call.hit, this.#embed(call, [item])[0]!)),
      PUT: this.#onItem('update', (call, old) => this.#update(call, old, this.#replacement(call, old))),
      PATCH: this.#onItem('update', (call, old) => this.#update(call, old, mergePatch(old, this.#bodyOf(call)))),
      DELETE: this.#onItem('delete', (call, item) => {
        const reply = this.#reply(call, item)
        call.collection.remove(item)
        return reply
      }),
    }
    return [
      ...routesOf(onCollection, this.path || '/', this.entry, this.context),
      ...(hasItems ? routesOf(onItem, `${this.path}/:key`, this.entry, this.context) : []),
    ]
  }

  /** Which items a request to another resource may embed. */
  readable(hit: Hit): (item: JsonObject) => boolean {
    const { read } = this.#operations
    const isInScope = this.#confinement.holds(hit)
    return (item) => read !== undefined && (read.guard?.allows(hit.with({ item })) ?? true) && isInScope(item)
  }

  #action(name: OperationName, act: (call: Call) => Answer): Actions[string] {
    const operation = this.#operations[name]
    return operation && ((hit) => operation.guard?.refusal(hit) ?? act(this.#callOf(hit, operation)))
  }

  #onItem(name: OperationName, act: (call: Call, item: JsonObject) => Answer): Actions[string] {
    const operation = this.#operations[name]
    if (!operation) return undefined
    return (hit) => {
      const refusal = operation.guard?.refusalBeforeItem(hit)
      if (refusal) return refusal
      const call = this.#callOf(hit, operation)
      const key = hit.exchange.request.segments.at(-1)!
      const item = call.collection.find(key)
      if (!item || !this.#isInScope(call)(item))
        throw new RequestError(404, `No item has the ${call.collection.key} ${key}`)
      return operation.guard?.refusal(hit.with({ item })) ?? act(call, item)
    }
  }

  #callOf(hit: Hit, operation: Operation): Call {
    const { session } = hit.exchange
    const source = this.find(session)
    const collection = source.open(session)
    const { initial, key } = collection
    const parents = getOrCreate(
      this.#parents,
      initial,
      () => new Parents(this.path, key, initial, this.entry.get('where')),
    )
    return { hit, operation, collection, parents, hidden: [...new Set([...source.hidden, ...this.#hidden])] }
  }

  #isInScope({ hit, parents }: Call): (item: JsonObject) => boolean {
    const [isUnderParent, isConfined] = [parents.hold(hit.params), this.#confinement.holds(hit)]
    return (item) => isUnderParent(item) && isConfined(item)
  }

  #list(call: Call): HttpReply {
    const { hit, collection, hidden, operation } = call
    const { items: all, initial } = collection
    const visible = (item: JsonObject): JsonObject => withoutFields(item, hidden)
    const isField = (name: string): boolean =>
      [initial, all].some((items) =>
        items.some((item) => valuesAt(item, name).length > 0 && valuesAt(visible(item), name).length > 0),
      )
    const onUnknown = (name: string): void => void (all.length > 0 && this.#warnOf(name))
    const entries = all.filter(this.#isInScope(call)).map((item) => ({ item, visible: visible(item) }))
    const { entries: page, ...counts } = list(entries, hit.exchange.request.query, {
      isField,
      onUnknown,
      keyOf: (item) => collection.keyOf(item),
    })
    const items = this.#embed(
      call,
      page.map(({ item }) => item),
    )
    const text = this.#envelope?.render(hit.with({ ...counts, items })) ?? stringifyJson(items)
    return jsonReply(operation.status ?? 200, text, [['x-total-count', String(counts.total)]])
  }

  #create(call: Call): HttpReply {
    const { hit, collection, parents } = call
    const sent = this.#bodyOf(call)
    const defaults = this.#defaults?.(hit) ?? {}
    const missing = Object.fromEntries(Object.entries(defaults).filter(([name]) => !Object.hasOwn(sent, name)))
    const body = this.#defaults ? spelledLike({ ...sent, ...missing }, defaults, sent) : sent
    const item = collection.add(this.#confinement.impose(hit, parents.adopt(hit.params, body), collection))
    const location = `${hit.exchange.request.path.replace(/\/$/, '')}/${encodeURIComponent(collection.keyOf(item))}`
    return this.#reply(call, item, [['location', location]])
  }

  /** A PUT keeps what the client cannot know or has not chosen: hidden fields, and those that have a default. */
  #replacement(call: Call, old: JsonObject): JsonObject {
    const names = [...call.hidden, ...(this.entry.get('defaults')?.keys() ?? [])]
    return names.reduce((body, name) => withKeptField(body, old, name, names), this.#bodyOf(call))
  }

  #update(call: Call, old: JsonObject, changed: JsonObject): HttpReply {
    const { hit, collection, parents } = call
    const body = this.#confinement.impose(hit, parents.adopt(hit.params, changed, old), collection, old)
    return this.#reply(call, collection.replace(old, body))
  }

  /** A client may send back an item as it has read it, with its relations. */
  #bodyOf({ hit }: Call): JsonObject {
    return withoutFields(bodyOf(hit), this.#relations.names)
  }

  #reply(call: Call, item: JsonObject, headers?: HttpReply['headers']): HttpReply {
    return call.operation.reply(call.hit, this.#shown(call, [item])[0]!, headers)
  }

  #shown({ hit, hidden }: Call, items: readonly JsonObject[]): readonly JsonObject[] {
    const visible = items.map((item) => withoutFields(item, hidden))
    return this.#relations.embed(visible, items, hit.exchange.session)
  }

  #embed(call: Call, stored: readonly JsonObject[]): readonly JsonObject[] {
    const items = this.#shown(call, stored)
    if (items.some((item) => Object.hasOwn(item, '_embed'))) return items
    const name = this.path.slice(this.path.lastIndexOf('/') + 1)
    return embed(items, { name, collection: call.collection }, call.hit, () => catalogsIn(this.context.store))
  }

  #warnOf(name: string): void {
    // Requests choose the names, so the list must end.
    if (this.#warned.has(name) || this.#warned.size >= MOST_WARNINGS) return
    this.#warned.add(name)
    console.warn(
      `mockweave: No item of ${this.path} has the field ${JSON.stringify(name)}, so that parameter filters all of them out.`,
    )
  }
}
