import { isRecord, jsonText, own, stringifyJson } from '../../../basics/json'
import { once } from '../../../basics/once'
import type { HeaderList, HttpReply } from '../../../engine/reply'
import type { RequestView } from '../../../engine/request-view'
import { statusOf } from '../answer'
import { nodeOf, type Api, type Node, type Operation } from '../api'
import { flatten, propertiesOf, typesOf } from '../flatten'
import { responseFor, responsesOf, type Content, type DocumentedResponse } from '../responses'
import { hashOf } from '../sample/scalar'
import { Keys } from './keys'
import { pageOf, usualSize } from './listing'
import {
  itemSlot,
  listSlot,
  outcomeOf,
  parameterAtEnd,
  propertyFor,
  segmentsOf,
  type Collection,
  type Shapes,
} from './shapes'
import { changesOf, patched, type List, type Store } from './store'
import type { Writer } from './writer'

interface Setting {
  api: Api
  operation: Operation
  request: RequestView
  params: Record<string, string>
  seed: number
  shapes: Shapes
  store: Store
  writer: Writer
}

const FIRST_ITEMS = 5

function variantOf(key: string, { made }: List): number {
  return /^[1-9]\d{0,5}$/.test(key) ? Number(key) - 1 : (made.get(key) ?? (hashOf(key) % 100_000) + FIRST_ITEMS)
}

/** One request to a live document. */
export class Visit {
  readonly #responses: DocumentedResponse[]
  /** The operation's path with its parameters filled in, and as the document writes it. */
  readonly #path: string[]
  readonly #template: string[]
  /** Set if the path names an item, and then of the collection above it. */
  readonly #parent?: Collection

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
    const isGone = store.isGone(mayCreate || (method === 'POST' && !this.#parent) ? path.slice(0, -1) : path)
    if (isGone) return this.refuse(this.firstDocumented([404, 410]) ?? 404, `There is nothing at /${path.join('/')}`)

    const collection = shapes.collection(this.#template)
    const body = this.#factsIn(sent)
    if (/^(GET|HEAD|QUERY)$/.test(method))
      return this.#success((content) => this.#list(content, collection) ?? this.#item(content, path, this.#parent))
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
    const list = this.#listAt(this.#path, collection)
    const isTaken = (key: string): boolean => list.keys.has(key) || store.at([...this.#path, key]) !== undefined
    const chosen = [collection.key, collection.parameter?.name]
      .map((name) => name && own(facts, name))
      .find((value) => value !== undefined && value !== null && value !== '')
    let key = chosen === undefined ? undefined : jsonText(chosen)
    if (key !== undefined && list.keys.has(key) && store.at([...this.#path, key])?.isWritten && this.documents(409))
      return this.refuse(409, `There already is an item ${key}`)
    key ??= this.#keysOf(collection, this.#path).next(list, isTaken)
    list.keys.add(key)
    const path = [...this.#path, key]
    store.put(path, { facts, isWritten: true, isCreated: true })
    const address = request.path.replace(/(\.json|\/)?$/, `/${encodeURIComponent(key)}$1`)
    const location: HeaderList = collection.parameter ? [['location', request.url.origin + address]] : []
    return this.#success((content) => this.#item(content, path, collection), 201, location)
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
    const list = collection && this.#listAt(path.slice(0, -1), collection)
    const isNew = list !== undefined && !list.keys.has(path.at(-1)!) && (!old || old.isDeleted)
    store.put(
      path,
      isWhole
        ? { facts, isWritten: true, isCreated: old?.isCreated ?? old?.isDeleted }
        : { ...old, facts: patched(old?.facts ?? {}, facts) },
    )
    list?.keys.add(path.at(-1)!)
    return this.#success((content) => this.#item(content, path, collection), isNew && isWhole ? 201 : undefined)
  }

  #delete(below: Collection | undefined): HttpReply {
    const { store, shapes } = this.setting
    const path = this.#path
    const reply = this.#success((content) => this.#item(content, path, this.#parent))
    if (this.#parent) this.#listAt(path.slice(0, -1), this.#parent).keys.delete(path.at(-1)!)
    if (below && !this.#parent) {
      const { keys } = this.#listAt(path, below)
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

  #item({ schema, examples }: Content, path: readonly string[], collection: Collection | undefined): unknown {
    const { api, operation, writer, store } = this.setting
    const slot = itemSlot(api, schema, operation)
    // What has been seen keeps its key, so that no new item gets it.
    if (collection && !store.at(path)) store.put(path, { facts: {} })
    const example = slot.property === undefined ? examples.values().next().value : undefined
    return writer.wrapped(schema, slot, this.#thing(slot.schema, path, collection, example), this.#seedOf(path))
  }

  #thing(
    schema: unknown,
    path: readonly string[],
    collection: Collection | undefined,
    example?: () => unknown,
  ): unknown {
    const { api, params, store, writer } = this.setting
    const { facts, isWritten } = store.at(path) ?? {}
    const ofPath = Object.entries(params).flatMap(([name, value]) => {
      const property = name === collection?.parameter?.name ? undefined : propertyFor(api, { name }, schema, false)
      // `{id}` further up the path is another thing's.
      return property === undefined || (collection && /^id$/i.test(property)) ? [] : [[property, value]]
    })
    const key = path.at(-1) ?? ''
    const keyName =
      collection && (collection.parameter ? propertyFor(api, collection.parameter, schema, true) : collection.key)
    const given = { ...Object.fromEntries(ofPath), ...facts, ...(keyName !== undefined && { [keyName]: key }) }
    const variant = collection ? variantOf(key, this.#listAt(path.slice(0, -1), collection)) : 0
    const seed = this.#seedOf(collection ? path.slice(0, -1) : path)
    return writer.value(
      schema,
      { seed, variant, isWritten, given: Object.keys(given).length > 0 ? given : undefined },
      example,
    )
  }

  #list({ schema }: Content, collection: Collection | undefined): unknown {
    const { api, operation, request, writer } = this.setting
    const slot = collection && listSlot(api, schema, operation)
    const isAlsoAnItem = this.#parent && slot?.property === undefined && typesOf(api, schema).includes('object')
    if (!slot || isAlsoAnItem) return undefined
    const parameters = api.parameters(operation).filter((parameter) => parameter.in === 'query')
    const pairs = [...request.query].filter(([name]) => parameters.some((parameter) => parameter.name === name))
    const properties = propertiesOf(api, slot.schema)
    const all = [...this.#listAt(this.#path, collection).keys].map((key) => ({
      key,
      value: once(() => this.#thing(slot.schema, [...this.#path, key], collection)),
    }))
    const { minimum, default: first } = flatten(api, parameters.find(({ name }) => name === 'page')?.schema)
    const { items, facts } = pageOf(
      all,
      pairs,
      (name) => Object.hasOwn(properties, name),
      (first ?? minimum) === 0 ? 0 : 1,
      usualSize(api, parameters),
    )
    const trail = [slot.within, slot.property].filter((name) => name !== undefined)
    const { maxItems = Infinity } = flatten(
      api,
      trail.reduce((outer, name) => propertiesOf(api, outer)[name], schema),
    )
    return writer.wrapped(
      schema,
      slot,
      items.slice(0, Number(maxItems)).map(({ value }) => value()),
      this.#seedOf(this.#path),
      facts,
    )
  }

  /** A collection that belongs to a thing that a client has made begins empty. */
  #listAt(path: readonly string[], collection: Collection): List {
    const { store } = this.setting
    const isOfNew = path.some((_, index) => store.at(path.slice(0, index + 1))?.isCreated)
    return store.list(path, () =>
      Array.from({ length: isOfNew ? 0 : FIRST_ITEMS }, (_, index) => this.#keysOf(collection, path).at(index)),
    )
  }

  #keysOf(collection: Collection, path: readonly string[]): Keys {
    return new Keys(this.setting.writer.schemas, collection, this.#seedOf(path))
  }

  #seedOf(path: readonly string[]): string {
    return `${this.setting.seed} ${path.join('/')}`
  }
}
