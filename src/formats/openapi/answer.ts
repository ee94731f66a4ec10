import { isRecord, jsonText, parseJson, stringifyJson } from '../../basics/json'
import { isJsonType } from '../../basics/media-type'
import { isHeaderName, safeHeader, type HeaderList, type HttpReply } from '../../engine/reply'
import { listOf, type Api, type Node } from './api'
import { contentsOf, examplesOf, negotiate, responseFor, type Content, type DocumentedResponse } from './responses'
import { sampleOf } from './sample/sampler'
import { xmlOf } from './sample/xml'
import { eventsOf, isEvents, isSequence, writeSequence } from './sequences'

export interface Wishes {
  accept?: string | null
  prefer?: string | null
  /** The name of the example that goes with the request. `Prefer` goes before it. */
  example?: string
  /** Set if the request's body asks for events, as with `stream: true`. Such clients often still accept only JSON. */
  wantsEvents?: boolean
}

/** The answer of an operation: its first success, unless `Prefer` names a code or an example. */
export function answer(api: Api, responses: readonly DocumentedResponse[], wishes: Wishes = {}): HttpReply {
  const { accept, prefer = null, wantsEvents } = wishes
  const code = preference(prefer, 'code')
  const name = namesAnAnswer(prefer) ? preference(prefer, 'example') : wishes.example
  const hasExample = ({ examples }: Content): boolean => name === undefined || examples.has(name)
  const candidates =
    code === undefined ? responses : [(/^[2-5]\d\d$/.test(code) && responseFor(responses, Number(code))) || []].flat()
  if (code !== undefined && candidates.length === 0)
    throw new Error(
      `Prefer: code=${code}, but the operation documents only ${responses.map((response) => response.code).join(', ')}`,
    )
  const response = name === undefined ? candidates[0] : candidates.find(({ contents }) => contents.some(hasExample))
  if (name !== undefined && !response) {
    const names = candidates
      .flatMap(({ contents }) => contents.flatMap(({ examples }) => [...examples.keys()]))
      .filter(Boolean)
    throw new Error(`Prefer: example=${name}, but the examples are: ${[...new Set(names)].join(', ') || 'none'}`)
  }
  if (!response) return { status: 200, headers: [] }

  const status = code === undefined ? statusOf(response) : Number(code)
  const headers = headersOf(api, response)
  if (response.contents.length === 0) return { status, headers }
  const offered = response.contents.filter(hasExample)
  const events = wantsEvents ? offered.find(({ type }) => isEvents(type)) : undefined
  const content = events ?? negotiate(offered, accept || '*/*')
  if (!content) {
    const body = `The operation gives only ${response.contents.map(({ type }) => type).join(', ')}`
    return { status: 406, headers: [['content-type', 'text/plain']], body }
  }
  return { status, ...bodyOf(api, content, name, headers) }
}

export function statusOf({ code }: DocumentedResponse): number {
  return Number(code.replace(/default/i, '200').replace(/x/gi, '0'))
}

export function namesAnAnswer(prefer: string | null): boolean {
  return (preference(prefer, 'code') ?? preference(prefer, 'example')) !== undefined
}

function preference(prefer: string | null | undefined, key: string): string | undefined {
  const match = new RegExp(`(?:^|[,;\\s])${key}\\s*=\\s*(?:"([^"]*)"|([^,;\\s]+))`, 'i').exec(prefer ?? '')
  return match?.[1] ?? match?.[2]
}

export function headersOf(api: Api, { headers }: DocumentedResponse): HeaderList {
  return headers.flatMap(([name, header]) => {
    const [content] = contentsOf(api, header.content)
    const schema = api.resolve(content?.schema ?? header.schema ?? header)
    const [example] = [...examplesOf(api, header, 'text/plain').values(), ...(content?.examples.values() ?? [])]
    const value =
      example?.() ??
      schema.example ??
      listOf(schema.examples)[0] ??
      schema.default ??
      (header.required === true ? sampleOf(api, schema) : undefined)
    if (value === undefined || !isHeaderName(name)) return []
    const text = content ? jsonText(value) : inSimpleStyle(value, header.explode === true)
    return [safeHeader(name, text.replace(/\s+/g, ' '))]
  })
}

function inSimpleStyle(value: unknown, explodes: boolean): string {
  const pieces = isRecord(value)
    ? Object.entries(value).map(([key, item]) => `${key}${explodes ? '=' : ','}${jsonText(item)}`)
    : [value].flat().map(jsonText)
  return pieces.join(',')
}

/** A list repeats its name, and an object within is written as JSON. */
function asForm(value: Node): string {
  const pairs = Object.entries(value).flatMap(([name, items]) =>
    [items].flat().map((item) => [name, jsonText(item ?? '')]),
  )
  return String(new URLSearchParams(pairs))
}

function bodyOf(
  api: Api,
  { type, schema, itemSchema, examples }: Content,
  name: string | undefined,
  headers: HeaderList,
): Pick<HttpReply, 'headers' | 'body'> {
  const example = (name === undefined ? [...examples.values()][0] : examples.get(name))?.()
  if (itemSchema !== undefined && isSequence(type) && typeof example !== 'string') {
    const items = [example ?? [sampleOf(api, itemSchema)]].flat()
    return { headers: [safeHeader('content-type', type), ...headers], body: writeSequence(type, items) }
  }
  const isXml = /[/+]xml\b/.test(type)
  const value =
    schema === undefined || typeof example === 'string'
      ? example
      : isXml
        ? xmlOf(api, schema, example)
        : example === undefined
          ? sampleOf(api, schema)
          : example
  const concrete = !type.includes('*') ? type : typeof value === 'string' ? 'text/plain' : 'application/json'
  const withType: HeaderList = [safeHeader('content-type', concrete), ...headers]
  if (value === undefined) return { headers: withType, body: isJsonType(concrete) ? '{}' : '' }
  if (isEvents(concrete)) return { headers: withType, body: eventsOf(value) }
  if (/x-www-form-urlencoded/i.test(concrete) && isRecord(value)) return { headers: withType, body: asForm(value) }
  // An example is often JSON written as a string.
  const isJsonText =
    typeof value === 'string' &&
    api.resolve(schema).type !== 'string' &&
    /^\s*[[{]/.test(value) &&
    parseJson(value) !== undefined
  return { headers: withType, body: isJsonType(concrete) && !isJsonText ? stringifyJson(value) : jsonText(value) }
}
