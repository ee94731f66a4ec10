import { jsonText, stringifyJson } from '../../../basics/json'
import { isJsonType } from '../../../basics/media-type'
import { isHeaderName, replaceHeaders, safeHeader, type HeaderList, type HttpReply } from '../../../engine/reply'
import { answer } from '../answer'
import type { Node } from '../api'
import type { Schemas } from '../validation/schemas'
import { propertiesOf, typesOf } from '../flatten'
import { negotiate, type Content, type DocumentedResponse } from '../responses'
import { Settled, type Start } from '../sample/options'
import { firstValid, samplesOf } from '../sample/valid'
import { xmlOf } from '../sample/xml'
import type { Slot } from './shapes'
import { freshValues, plausibleValues } from './value-generators'

export interface Subject extends Start {
  /** Things with the same seed and variant agree, whichever operation shows them. */
  seed: string
  isWritten?: boolean
}

// One object, since a validator is kept for each.
const TEXT = { type: 'string' }

/** What an envelope says of a request that went well. A client may look at nothing else. */
const WELL = { success: true, ok: true, error: null, errors: [] }

/** Makes answers that hold what is known, and that pass the contract. */
export class Writer {
  constructor(readonly schemas: Schemas) {}

  value(schema: unknown, { seed, isWritten, ...start }: Subject, example?: () => unknown): unknown {
    const { schemas } = this
    const options = { isLenient: true, generator: (isWritten ? freshValues : plausibleValues)(seed) }
    const candidates = function* (): Generator<unknown> {
      yield* samplesOf(schemas, schema, start, options)
      yield* samplesOf(schemas, schema, { given: start.given }, { isLenient: true })
      yield example?.()
    }
    return firstValid(schemas, schema, candidates())
  }

  /** `content` in its envelope, if it has one. */
  wrapped(
    schema: unknown,
    { property, within }: Omit<Slot, 'schema'>,
    content: unknown,
    seed: string,
    facts: Node = {},
  ): unknown {
    if (property === undefined) return content
    const { api } = this.schemas
    const properties = propertiesOf(api, schema)
    const inner = within === undefined ? content : this.wrapped(properties[within], { property }, content, seed, facts)
    const page = typesOf(api, properties.page).includes('object') ? facts : facts.page
    const given = { ...WELL, ...facts, page, meta: facts, pagination: facts, [within ?? property]: new Settled(inner) }
    return this.value(schema, {
      seed,
      given: Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(properties, name))),
    })
  }

  /** A body that is not JSON or XML is the document's example. */
  reply(
    response: DocumentedResponse,
    status: number,
    accept: string | null,
    bodyOf: (content: Content) => unknown,
    more: HeaderList = [],
  ): HttpReply {
    const { api } = this.schemas
    const content = negotiate(response.contents, accept || '*/*') ?? (status >= 400 ? response.contents[0] : undefined)
    const headers = replaceHeaders(this.#headers(response), more)
    const isXml = /[/+]xml\b/.test(content?.type ?? '')
    if (content?.schema === undefined || !(isXml || isJsonType(content.type) || content.type === '*/*')) {
      const plain = answer(api, [{ ...response, headers: [] }], { accept: content?.type ?? accept })
      return plain.status === 406 ? plain : { ...plain, status, headers: [...plain.headers, ...headers] }
    }
    const value = bodyOf(content)
    const type = content.type.includes('*') ? 'application/json' : content.type
    return {
      status,
      headers: [safeHeader('content-type', type), ...headers],
      body: isXml ? xmlOf(api, content.schema, value) : stringifyJson(value),
    }
  }

  /** An optional `Link` would lead a client on to pages that are not there. */
  #headers({ headers }: DocumentedResponse): HeaderList {
    return headers.flatMap(([name, header]) => {
      const schema = header.schema ?? (this.schemas.api.isSwagger ? header : TEXT)
      const { example = header.example, default: preset } = this.schemas.api.resolve(schema)
      const isWanted =
        header.required === true || ((example ?? preset) !== undefined && !/^(link|location)$/i.test(name))
      if (!isWanted || !isHeaderName(name)) return []
      const value = firstValid(
        this.schemas,
        schema,
        [header.example, ...samplesOf(this.schemas, schema, { variant: 0 })],
        1,
      )
      return [safeHeader(name, [value].flat().map(jsonText).join(',').replace(/\s+/g, ' '))]
    })
  }
}
