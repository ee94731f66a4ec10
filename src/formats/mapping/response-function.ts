import { cloneJson, isRecord, type JsonObject } from '../../basics/json'
import { andThen } from '../../basics/maybe-async'
import { isThenable } from '../../basics/non-data'
import { fromResponse, type Reply } from '../../engine/reply'
import type { Field } from '../../load/field'
import { whenLoaded } from '../../load/on-demand'
import { Problems } from '../../load/problems'
import type { ResponseFunction } from './code-types'
import type { MappingContext } from './context'
import { toMockRequest } from './request-entry'
import type { CompiledResponse } from './response'
import type { Hit } from './template-data'

type Compile = (field: Field, context: MappingContext) => CompiledResponse

/** A `response` that is a function. What it returns is compiled for that one request. */
export function compileResponseFunction(field: Field, context: MappingContext, compile: Compile): CompiledResponse {
  const toReply = (answer: unknown, hit: Hit): Reply | Promise<Reply> => {
    if (!isRecord(answer))
      throw new TypeError(
        `The function in "response" must return an answer such as { json: ... } or a Response, not ${Array.isArray(answer) ? 'a list' : answer === null ? null : typeof answer}`,
      )
    if (typeof answer.arrayBuffer === 'function' && 'status' in answer) return replyOf(answer as unknown as Response)
    // It may hold text of the request, which must never be evaluated.
    if (answer.template) throw new TypeError('An answer that a function returns cannot have templates')
    const compiled = whenLoaded(() => {
      const problems = new Problems()
      // This refuses a Map or the like, which the spread below would turn into an empty answer.
      field.withValue(answer).keys()
      const response = compile(field.withValue({ ...answer, template: false }), { ...context, problems })
      problems.throwIfAny()
      return response
    })
    return andThen(compiled, (response) => response.render(hit))
  }
  return {
    mayStream: true,
    render: (hit) => {
      const request = toMockRequest(hit.exchange.request, hit.params)
      // Copies, since the function may change them.
      const result = (field.raw as ResponseFunction)(
        Object.assign(request, cloneJson((hit.locals ?? {}) as JsonObject)),
      )
      return isThenable(result) ? Promise.resolve(result).then((answer) => toReply(answer, hit)) : toReply(result, hit)
    },
  }
}

function replyOf(response: Response): Reply {
  if (response.bodyUsed || response.body?.locked)
    throw new TypeError('The function in "response" returned a Response that has been read. Make a new one each time.')
  return fromResponse(response)
}
