import { isRecord, jsonText, own, stringifyJson } from '../../../basics/json'
import type { HeaderList, HttpReply } from '../../../engine/reply'
import { statusOf } from '../answer'
import { nodeOf, type Node } from '../api'
import { flatten, propertiesOf, typesOf } from '../flatten'
import { responseFor, responsesOf, type Content, type DocumentedResponse } from '../responses'
import { Items, type Setting } from './items'
import { itemSlot, outcomeOf, parameterAtEnd, segmentsOf, type Collection } from './shapes'
import { changesOf, patched } from './store'

/** One request to a live document: what it changes, and which status it gets. */
export class OperationCall {
  readonly #responses: DocumentedResponse[]
  /** The operation's path with its parameters filled in, and as the document writes it. */
  readonly #path: string[]
  readonly #template: string[]
  /** Set if the path names an item, and then of the collection above it. */
  readonly #parent?: Collection
  readonly #items: Items

  constructor(private readonly setting: Setting) {
    const { api, operation, params, shapes } = setting
    this.#responses = responsesOf(api, operation)
    this.#template = segmentsOf(operation)
    this.#path = this.#template.map((segment) =>
      segment.replace(
        /\{\+?([^{}+]+)\+?\}/g,
        (whole, name: string) => own(params, name) ?? own(params, whole.slice(1, -1)) ?? '',
      ),
    )
    this.#parent = parameterAtEnd(operation) === undefined ? undefined : shapes.collection(this.#template.slice(0, -1))
    this.#items = new Items(setting)
  }

  documents(status: number): boolean {
    return this.#responses.some(({ code }) => code === String(status))
  }

  /** The first of `statuses` that the operation documents, be it only by a range or a default. */
  firstDocumented(statuses: readonly number[]): number | undefined {
    return (
      statuses.find((status) => this.documents(status)) ??
      statuses.find((status) => responseFor(this.#responses, status))
    )
  }

  refuse(status: number, message: string): HttpReply {
    const response = responseFor(this.#responses, status)
    if (!response) return { status, headers: [['content-type', 'application/json']], body: stringifyJson({ message }) }
    const { writer, request } = this.setting
    const said = { message, detail: message, status, code: status, statusCode: status }
    const bodyOf = ({ schema, examples }: Content): unknown => {
      const { error } = propertiesOf(this.setting.api, schema)
      const given = { ...said, error: typesOf(this.setting.api, error).includes('object') ? said : message }
      return writer.value(schema, { seed: '', given, isWritten: true }, examples.values().next().value)
    }
    return writer.reply(response, status, request.headers.get('accept'), bodyOf)
  }

  answer(sent: unknown): HttpReply {
    const { api, operation, store, shapes } = this.setting
    const { method } = operation
    const path = this.#path
    const mayCreate = method === 'PUT' && (this.documents(201) || !this.documents(404) || !this.#parent)
    const isGone = store.isGone(mayCreate || (method === 'POST' && !this.#parent) ? path.slice(0, -1) : path, (index) =>
      this.#template[index]!.includes('{'),
    )
    if (isGone) return this.refuse(this.firstDocumented([404, 410]) ?? 404, `There is nothing at /${path.join('/')}`)

    const collection = shapes.collection(this.#template)
    const body = this.#factsIn(sent)
    if (/^(GET|HEAD|QUERY)$/.test(method))
      return this.#success(
        (content) =>
          this.#items.list(content, this.setting.request.query, path, collection, this.#parent) ??
          this.#items.item(content, path, this.#parent),
      )
    if (method === 'DELETE') return this.#delete(collection)
    const above = shapes.actedOn(operation)
    if (above) {
      const outcome = outcomeOf(api, path.at(-1)!, shapes.itemOf(operation))
      return this.#update(path.slice(0, -1), { ...body, ...outcome }, above, false)
    }
    if (collection && method === 'POST' && !(this.#parent && shapes.at(this.#template, 'GET').length > 0))
      return this.#create(body, collection)
    // As in `PUT /pets` with the id in the body.
    const key = collection?.key === undefined || this.#parent ? undefined : own(body, collection.key)
    return key === undefined
      ? this.#update(path, body, this.#parent)
      : this.#update([...path, jsonText(key)], body, collection)
  }

  /** What a body says of an item, without its envelope and without what only the server may set. */
  #factsIn(sent: unknown): Node {
    const { api, operation } = this.setting
    const schema = this.#responses[0]?.contents[0]?.schema
    const slot = itemSlot(api, schema, operation)
    const body = Array.isArray(sent) && operation.method === 'PATCH' ? changesOf(sent) : nodeOf(sent)
    const inner = slot.property === undefined ? undefined : own(body, slot.property)
    const properties = propertiesOf(api, slot.schema)
    const isOwn = ([name]: [string, unknown]): boolean =>
      nodeOf(own(properties, name)).readOnly !== true && flatten(api, own(properties, name)).readOnly !== true
    return Object.fromEntries(Object.entries(isRecord(inner) ? inner : body).filter(isOwn))
  }

  #create(facts: Node, collection: Collection): HttpReply {
    const { store, request } = this.setting
    const list = this.#items.listAt(this.#path, collection)
    const isTaken = (key: string): boolean => list.keys.has(key) || store.at([...this.#path, key]) !== undefined
    const chosen = [collection.key, collection.parameter?.name]
      .map((name) => name && own(facts, name))
      .find((value) => value !== undefined && value !== null && value !== '')
    let key = chosen === undefined ? undefined : jsonText(chosen)
    if (key !== undefined && list.keys.has(key) && store.at([...this.#path, key])?.isWritten && this.documents(409))
      return this.refuse(409, `There already is an item ${key}`)
    key ??= this.#items.keysOf(collection, this.#path).next(list, isTaken)
    list.keys.add(key)
    const path = [...this.#path, key]
    store.put(path, { facts, isWritten: true, isCreated: true })
    const address = request.path.replace(/(\.json|\/)?$/, `/${encodeURIComponent(key)}$1`)
    const location: HeaderList = collection.parameter ? [['location', request.url.origin + address]] : []
    return this.#success((content) => this.#items.item(content, path, collection), 201, location)
  }

  #update(
    path: string[],
    facts: Node,
    collection: Collection | undefined,
    replaces: boolean = this.setting.operation.method === 'PUT',
  ): HttpReply {
    const { store } = this.setting
    const old = store.at(path)
    const isWhole = replaces || old?.isDeleted
    const list = collection && this.#items.listAt(path.slice(0, -1), collection)
    const isNew = list !== undefined && !list.keys.has(path.at(-1)!) && (!old || old.isDeleted)
    store.put(
      path,
      isWhole
        ? { facts, isWritten: true, isCreated: old?.isCreated ?? old?.isDeleted }
        : { ...old, facts: patched(old?.facts ?? {}, facts) },
    )
    list?.keys.add(path.at(-1)!)
    return this.#success((content) => this.#items.item(content, path, collection), isNew && isWhole ? 201 : undefined)
  }

  #delete(below: Collection | undefined): HttpReply {
    const { store, shapes } = this.setting
    const path = this.#path
    const reply = this.#success((content) => this.#items.item(content, path, this.#parent))
    if (this.#parent) this.#items.listAt(path.slice(0, -1), this.#parent).keys.delete(path.at(-1)!)
    if (below && !this.#parent) {
      const { keys } = this.#items.listAt(path, below)
      for (const key of keys) store.put([...path, key], { facts: {}, isDeleted: true })
      keys.clear()
    } else if (this.#parent || shapes.at(this.#template, 'GET').length > 0)
      store.put(path, { facts: {}, isDeleted: true })
    return reply
  }

  #success(bodyOf: (content: Content) => unknown, preferred?: number, headers?: HeaderList): HttpReply {
    const { writer, request } = this.setting
    const response = this.#responses.find(({ code }) => code === String(preferred)) ?? this.#responses[0]
    if (!response) return { status: 200, headers: [] }
    return writer.reply(response, statusOf(response), request.headers.get('accept'), bodyOf, headers)
  }
}
