import { parseJson } from '../../../basics/json'
import { essenceOf, headerParameter, isJsonType } from '../../../basics/media-type'
import { once } from '../../../basics/once'
import { decodeText, formDecoded, percentDecode } from '../../../basics/text'
import { forbidsBody, headerOf, isStream, type HttpReply } from '../../../engine/reply'
import type { RequestView } from '../../../engine/request-view'
import type { Violation } from '../../../languages/json-schema'
import { listOf, type Api, type Node, type Operation } from '../api'
import { typesOf } from '../flatten'
import { contentFor, contentsOf, responseFor, responsesOf, type Content } from '../responses'
import { isSequence, readSequence } from '../sequences'
import { fieldsOf, readFields, readForm } from './form'
import { TextReader, type Pairs } from './parameters'
import { Schemas } from './schemas'
import { apiKeysOf } from './security'

const MOST_FINDINGS = 10
const FORM = /form-(urlencoded|data)/

/** Finds where requests and responses break an operation. Each finding is one line for the user. */
export class Conformance {
  readonly #requestSchemas = once(() => new Schemas(this.api, 'readOnly'))
  readonly responseSchemas: () => Schemas = once(() => new Schemas(this.api, 'writeOnly'))
  readonly #readers: TextReader[]

  constructor(readonly api: Api) {
    this.#readers = [new TextReader(api, false), new TextReader(api, true)]
  }

  ofResponse(operation: Operation, { status, headers, body }: HttpReply): string[] {
    const responses = responsesOf(this.api, operation)
    // From 3.1 an operation need not document any.
    if (responses.length === 0) return []
    const response = responseFor(responses, status)
    if (!response)
      return [`response status ${status} is not documented; expected ${responses.map(({ code }) => code).join(', ')}`]
    const schemas = this.responseSchemas()
    const pairs = headers.map(([name, value]) => [name.toLowerCase(), value] as const)
    const findings = response.headers.flatMap(([name, header]) =>
      this.#parameter('response', { ...header, name, in: 'header' }, pairs, schemas, header),
    )
    if (isStream(body) || forbidsBody(operation.method, status) || response.contents.length === 0) return findings

    const type = headerOf(headers, 'content-type')
    const text = typeof body === 'object' ? decodeText(body, headerParameter(type, 'charset')) : (body ?? '')
    if (text !== '') return [...findings, ...this.#body('response', response.contents, type, schemas, text)]
    const meant = type === undefined ? undefined : contentFor(response.contents, type)
    const cannotBeEmpty = (content: Content): boolean =>
      content.schema !== undefined &&
      (/[/+](json|xml)$/.test(essenceOf(content.type)) ||
        (!isSequence(content.type) &&
          typesOf(this.api, content.schema).some((each) => each === 'object' || each === 'array')))
    return (meant ? [meant] : response.contents).every(cannotBeEmpty)
      ? [...findings, 'response body is missing']
      : findings
  }

  /** With `takesEscapedCommas`, `%2C` separates the items of a list too, as it does for many servers. */
  ofRequest(
    operation: Operation,
    request: RequestView,
    pathParams: Record<string, string>,
    takesEscapedCommas: boolean = false,
  ): string[] {
    const schemas = this.#requestSchemas()
    const places: Record<string, Pairs> = {
      // The parameter of `{proxy+}` is `proxy`.
      path: Object.entries(pathParams).flatMap(([name, value]) =>
        [...new Set([name, name.replace(/^\+|\+$/g, '')])].map((each) => [each, value] as const),
      ),
      query: takesEscapedCommas || this.api.isSwagger ? [...request.query] : queryAsSent(request),
      header: request.headerList,
      cookie: request.cookies.map(([name, value]) => [name, percentDecode(value)]),
      formData: this.api.isSwagger ? fieldsOf(request, () => false) : [],
    }
    const parameters = this.api.parameters(operation)
    const claimants = [...parameters, ...apiKeysOf(this.api)]
    const findings = parameters.flatMap((parameter) => {
      if (parameter.in === 'querystring') return this.#wholeQuery(parameter, request, schemas)
      const isIgnored =
        parameter.in === 'header' && /^(accept|content-type|authorization)$/i.test(String(parameter.name))
      const isOthers = (key: string): boolean =>
        key !== parameter.name &&
        claimants.some(
          (other) => other !== parameter && other.in === parameter.in && other.name === key.split('[', 1)[0],
        )
      const pairs = places[String(parameter.in)]?.filter(([key]) => parameter.in === 'header' || !isOthers(key))
      return pairs && !isIgnored ? this.#parameter('request', parameter, pairs, schemas) : []
    })

    const { required, contents } = this.#requestBody(operation)
    if (request.bytes.length === 0) return required ? [...findings, 'request body is missing'] : findings
    if (parameters.some((parameter) => parameter.in === 'formData') && !FORM.test(request.contentType ?? ''))
      findings.push(`request content type ${request.contentType ?? '(none)'} is not documented; expected a form`)
    if (contents.length === 0) return findings
    return [...findings, ...this.#body('request', contents, request.contentType, schemas, request.text, request)]
  }

  /** The body of a request as data. */
  bodyOf(operation: Operation, request: RequestView): unknown {
    if (request.form.length === 0 || request.json !== undefined) return request.json
    const content = contentFor(this.#requestBody(operation).contents, request.contentType ?? '')
    return readForm(this.#readers[0]!, request, content ?? { type: '', examples: new Map() })
  }

  #requestBody(operation: Operation): { required: boolean; contents: Content[] } {
    const { api } = this
    const { node } = operation
    const body = api.isSwagger
      ? api.parameters(operation).find((parameter) => parameter.in === 'body')
      : api.resolve(node.requestBody)
    if (!api.isSwagger || !body) return { required: body?.required === true, contents: contentsOf(api, body?.content) }
    const types = listOf(node.consumes ?? api.root.consumes ?? ['*/*'])
    return {
      required: body.required === true,
      contents: types.map((type) => ({ type: String(type), schema: body.schema, examples: new Map() })),
    }
  }

  /** Nothing if any reading passes, and else the faults of the first. */
  #violations(schemas: Schemas, schema: unknown, read: (reader: TextReader) => unknown): Violation[] {
    const [first, second] = this.#readers
    const violations = schemas.validator(schema)(read(first!))
    return violations.length > 0 && schemas.validator(schema)(read(second!)).length > 0 ? violations : []
  }

  /** `written` is the document's own object, by which its validator is kept. */
  #parameter(side: string, parameter: Node, pairs: Pairs, schemas: Schemas, written: Node = parameter): string[] {
    const label = `${side} ${String(parameter.in)} ${String(parameter.name)}`
    const name = parameter.in === 'header' ? String(parameter.name).toLowerCase() : String(parameter.name)
    const [content] = contentsOf(this.api, parameter.content)
    // In Swagger 2 a parameter is its own schema.
    const schema = content?.schema ?? parameter.schema ?? (this.api.isSwagger ? written : true)
    const own = pairs.filter(([key]) => key === name)
    const read = (reader: TextReader, among: Pairs): unknown => {
      if (!content) return reader.parameter({ ...parameter, name }, among, schema)
      const text = among.find(([key]) => key === name)?.[1]
      if (text === undefined) return undefined
      const json = isJsonType(content.type) ? parseJson(text) : undefined
      return json === undefined ? reader.coerce(text, schema) : json
    }
    if (read(this.#readers[0]!, pairs) === undefined) return parameter.required === true ? [`${label} is missing`] : []
    if (parameter.allowEmptyValue === true && own.length === 1 && own[0]![1] === '') return []
    const sign = parameter.style === 'label' ? '.' : parameter.style === 'matrix' ? ';' : ''
    if (parameter.in === 'path' && !own.every(([, text]) => text.startsWith(sign)))
      return [`${label} must begin with "${sign}", since its style is ${String(parameter.style)}`]
    // A server may take any one of a repeated parameter's values.
    const isRepeated = own.length > 1 && (content !== undefined || !typesOf(this.api, schema).includes('array'))
    const violations = (isRepeated ? own.map((pair) => [pair]) : [pairs]).flatMap((among) =>
      this.#violations(schemas, schema, (reader) => read(reader, among)),
    )
    return [...new Set(violations.map(({ pointer, message }) => `${label}${pointer} ${message}`))].slice(
      0,
      MOST_FINDINGS,
    )
  }

  #wholeQuery(parameter: Node, { url, query }: RequestView, schemas: Schemas): string[] {
    const [content] = contentsOf(this.api, parameter.content)
    if (url.search === '') return parameter.required === true ? ['request query is missing'] : []
    if (content?.schema === undefined) return []
    const text = percentDecode(url.search.slice(1))
    const read = (reader: TextReader): unknown =>
      FORM.test(content.type) ? readFields(reader, [...query], content) : reader.coerce(text, content.schema)
    return described('request query', this.#violations(schemas, content.schema, read))
  }

  #body(
    side: string,
    contents: readonly Content[],
    type: string | null | undefined,
    schemas: Schemas,
    text: string,
    request?: RequestView,
  ): string[] {
    const content = contentFor(contents, type ?? 'application/octet-stream')
    if (!content)
      return [
        `${side} content type ${type ?? '(none)'} is not documented; expected ${contents.map((item) => item.type).join(', ')}`,
      ]
    const { schema, itemSchema } = content
    const label = `${side} body`
    if (itemSchema !== undefined && isSequence(type ?? ''))
      return readSequence(type!, text)
        .flatMap((item, index) =>
          item === undefined
            ? [`${label} item ${index + 1} is no valid JSON`]
            : described(`${label} item ${index + 1}`, schemas.validator(itemSchema)(item)),
        )
        .slice(0, MOST_FINDINGS)
    if (schema === undefined) return []
    if (request && FORM.test(type ?? ''))
      return described(
        label,
        this.#violations(schemas, schema, (reader) =>
          request.form.length > 0 ? readForm(reader, request, content) : request.json,
        ),
      )
    if (!isJsonType(type)) return []
    const value = request ? request.json : parseJson(text)
    return value === undefined ? [`${label} is no valid JSON`] : described(label, schemas.validator(schema)(value))
  }
}

function queryAsSent({ url, query }: RequestView): Pairs {
  const written = url.search.slice(1).split('&').filter(Boolean)
  const itemsOf = (pair: string): string[] => (pair.split(/=(.*)/s)[1] ?? '').split(',').map(formDecoded)
  return [...query].map(([name, value], index) => [name, value, itemsOf(written[index]!)])
}

function described(label: string, violations: readonly Violation[]): string[] {
  return [...new Set(violations.map(({ pointer, message }) => `${label} ${pointer || '/'} ${message}`))].slice(
    0,
    MOST_FINDINGS,
  )
}
