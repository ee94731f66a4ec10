import { parseJson } from '../../basics/json'
import { isJsonType } from '../../basics/media-type'
import { once } from '../../basics/once'
import { decodeText } from '../../basics/text'
import { forbidsBody, headerOf, isStream, type HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { listOf, nodeOf, type Api, type Node, type Operation } from './api'
import { coerce, flatten, readParameter } from './parameters'
import { contentFor, contentsOf, responseFor, responsesOf, type Content } from './responses'
import { Schemas } from './schemas'

const MOST_FINDINGS = 10

/** Finds where requests and responses break an operation. Each finding is one line for the user. */
export class Conformance {
  readonly #requestSchemas = once(() => new Schemas(this.api, 'readOnly'))
  readonly #responseSchemas = once(() => new Schemas(this.api, 'writeOnly'))

  constructor(private readonly api: Api) {}

  ofResponse(operation: Operation, { status, headers, body }: HttpReply): string[] {
    const responses = responsesOf(this.api, operation)
    // From 3.1 an operation need not document any.
    if (responses.length === 0) return []
    const response = responseFor(responses, status)
    if (!response)
      return [`response status ${status} is not documented; expected ${responses.map(({ code }) => code).join(', ')}`]
    const schemas = this.#responseSchemas()
    const pairs = headers.map(([name, value]) => [name.toLowerCase(), value] as const)
    const findings = response.headers.flatMap(([name, header]) =>
      this.#parameter('response', { ...header, name, in: 'header' }, pairs, schemas),
    )
    if (isStream(body) || forbidsBody(operation.method, status)) return findings

    const text = typeof body === 'object' ? decodeText(body) : (body ?? '')
    if (response.contents.length === 0) return findings
    if (text === '')
      return response.contents.every(({ type, schema }) => schema && isJsonType(type))
        ? [...findings, 'response body is missing']
        : findings
    return [
      ...findings,
      ...this.#body('response', response.contents, headerOf(headers, 'content-type'), schemas, () => parseJson(text)),
    ]
  }

  ofRequest(operation: Operation, request: RequestView, pathParams: Record<string, string>): string[] {
    const schemas = this.#requestSchemas()
    const form = request.form.map(([name, value]) => [name, typeof value === 'string' ? value : value.name] as const)
    const places: Record<string, readonly (readonly [string, string])[]> = {
      path: Object.entries(pathParams),
      query: [...request.query],
      header: [...request.headers],
      cookie: request.cookies,
      formData: form,
    }
    const parameters = this.api.parameters(operation)
    const findings = parameters.flatMap((parameter) => {
      const pairs = places[String(parameter.in)]
      const isIgnored =
        parameter.in === 'header' && /^(accept|content-type|authorization)$/i.test(String(parameter.name))
      return pairs && !isIgnored ? this.#parameter('request', parameter, pairs, schemas) : []
    })

    const { required, contents } = this.#requestBody(operation, parameters)
    if (request.bytes.length === 0) return required ? [...findings, 'request body is missing'] : findings
    if (contents.length === 0) return findings
    const read = (schema: unknown): unknown => (form.length > 0 ? this.#formValue(form, schema) : request.json)
    return [...findings, ...this.#body('request', contents, request.contentType, schemas, read)]
  }

  #requestBody({ node }: Operation, parameters: readonly Node[]): { required: boolean; contents: Content[] } {
    const { api } = this
    const body = api.isSwagger ? parameters.find((parameter) => parameter.in === 'body') : api.resolve(node.requestBody)
    if (!api.isSwagger || !body) return { required: body?.required === true, contents: contentsOf(api, body?.content) }
    const types = listOf(node.consumes ?? api.root.consumes ?? ['*/*'])
    return {
      required: body.required === true,
      contents: types.map((type) => ({ type: String(type), schema: body.schema, examples: new Map() })),
    }
  }

  #formValue(pairs: readonly (readonly [string, string])[], schema: unknown): unknown {
    const { api } = this
    const { properties, additionalProperties } = flatten(api, schema)
    const declared = Object.entries(nodeOf(properties)).flatMap(([name, property]) => {
      const isDeep = pairs.some(([key]) => key.startsWith(`${name}[`))
      const value =
        pairs.some(([key]) => key === name) || isDeep
          ? readParameter(api, { name, style: isDeep ? 'deepObject' : 'form' }, pairs, property)
          : undefined
      return value === undefined ? [] : [[name, value]]
    })
    const others = pairs.filter(([key]) => !Object.hasOwn(nodeOf(properties), key.split('[', 1)[0]!))
    return Object.fromEntries([
      ...others.map(([key, value]) => [key, coerce(api, value, additionalProperties)]),
      ...declared,
    ])
  }

  #parameter(side: string, parameter: Node, pairs: readonly (readonly [string, string])[], schemas: Schemas): string[] {
    const label = `${side} ${String(parameter.in)} ${String(parameter.name)}`
    const name = parameter.in === 'header' ? String(parameter.name).toLowerCase() : parameter.name
    const [content] = contentsOf(this.api, parameter.content)
    // In Swagger 2 a parameter is its own schema.
    const schema = content?.schema ?? parameter.schema ?? (this.api.isSwagger ? parameter : true)
    const text = content && pairs.find(([key]) => key === name)?.[1]
    const value = content
      ? text && (parseJson(text) ?? text)
      : readParameter(this.api, { ...parameter, name }, pairs, schema)
    if (value === undefined) return parameter.required === true ? [`${label} is missing`] : []
    return schemas
      .validator(schema)(value)
      .map(({ pointer, message }) => `${label}${pointer} ${message}`)
  }

  #body(
    side: string,
    contents: readonly Content[],
    type: string | null | undefined,
    schemas: Schemas,
    read: (schema: unknown) => unknown,
  ): string[] {
    const content = contentFor(contents, type ?? 'application/octet-stream')
    if (!content)
      return [
        `${side} content type ${type ?? '(none)'} is not documented; expected ${contents.map((item) => item.type).join(', ')}`,
      ]
    const isForm = side === 'request' && /form-(urlencoded|data)/.test(type ?? '')
    if (content.schema === undefined || (!isJsonType(type) && !isForm)) return []
    const value = read(content.schema)
    if (value === undefined) return [`${side} body is no valid ${isForm ? 'form' : 'JSON'}`]
    return schemas
      .validator(content.schema)(value)
      .slice(0, MOST_FINDINGS)
      .map(({ pointer, message }) => `${side} body ${pointer || '/'} ${message}`)
  }
}
