import { isRecord, parseJson, stringifyJson } from '../../basics/json'
import { isJsonType } from '../../basics/media-type'
import { spelledAs, spelledLike } from '../../basics/spelling'
import { headerOf, replaceHeaders, type HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { answer, headersOf, statusOf } from '../../formats/openapi/answer'
import { nodeOf, type Operation } from '../../formats/openapi/api'
import { negotiate, responseFor, responsesOf } from '../../formats/openapi/responses'
import { formatted } from '../../formats/openapi/sample/scalar'
import { firstValid, samplesOf } from '../../formats/openapi/sample/valid'
import type { Conformance } from '../../formats/openapi/validation/conformance'

/** `reply` with all that it leaves out taken from the operation: the status, headers, and the rest of its JSON. */
export function filled(
  conformance: Conformance,
  operation: Operation,
  request: RequestView,
  reply: HttpReply,
  hasStatus: boolean,
): HttpReply {
  const { api } = conformance
  const responses = responsesOf(api, operation)
  const response = hasStatus ? responseFor(responses, reply.status) : responses[0]
  // The contract will say what is wrong.
  if (!response) return reply
  const status = hasStatus ? reply.status : statusOf(response)
  const content = negotiate(response.contents, headerOf(reply.headers, 'content-type') ?? 'application/json')
  const isJson = content && (isJsonType(content.type) || content.type.includes('*'))
  if (reply.body === undefined && (!isJson || content.schema === undefined)) {
    const whole = answer(api, [response], { accept: request.headers.get('accept') })
    return { ...reply, status, headers: replaceHeaders(whole.headers, reply.headers), body: whole.body }
  }
  const text = typeof reply.body === 'string' ? reply.body : ''
  const given = spelledAs(parseJson(text), text)
  const example = content?.examples.values().next().value?.()
  const schemas = conformance.responseSchemas()
  const candidates = function* (): Generator<unknown> {
    if (example !== undefined) yield laidOver(example, given)
    yield* samplesOf(schemas, content?.schema, { given })
  }
  const value = firstValid(schemas, content?.schema ?? true, candidates(), example === undefined ? 0 : 1)
  const type = isJson && !content.type.includes('*') ? content.type : 'application/json'
  const own = reply.headers.filter(([name, each]) => !(name === 'content-type' && each === 'application/json'))
  return {
    ...reply,
    status,
    headers: replaceHeaders([['content-type', type], ...headersOf(api, response)], own),
    body: stringifyJson(value),
  }
}

/** The example's first item again, with an `id` of its own. */
function another(items: readonly unknown[], index: number): unknown {
  const [first] = items
  if (!isRecord(first)) return first
  const { id } = first
  if (typeof id === 'string')
    return { ...first, id: /^[\da-f-]{36}$/i.test(id) ? formatted('uuid', index) : `${id}${index}` }
  const highest = Math.max(...items.map((item) => Number(nodeOf(item).id) || 0))
  return typeof id === 'number' ? { ...first, id: highest + 1 + index - items.length } : first
}

function laidOver(example: unknown, given: unknown): unknown {
  if (Array.isArray(given) && Array.isArray(example))
    return spelledLike(
      given.map((item, index) => laidOver(example[index] ?? another(example, index), item)),
      given,
    )
  if (!isRecord(given) || !isRecord(example)) return given === undefined ? example : given
  const members = Object.entries(given).map(([key, item]) => [
    key,
    laidOver(Object.hasOwn(example, key) ? example[key] : undefined, item),
  ])
  return spelledLike({ ...example, ...Object.fromEntries(members) }, example, given)
}
