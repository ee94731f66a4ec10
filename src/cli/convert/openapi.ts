import { toBytes } from '../../basics/text'
import { headerOf } from '../../engine/reply'
import { responseOf } from '../../features/recording/response'
import { answer } from '../../formats/openapi/answer'
import { Api } from '../../formats/openapi/api'
import { concreteFirst, pathOf, queryOf } from '../../formats/openapi/paths'
import { responsesOf } from '../../formats/openapi/responses'
import { isEvents } from '../../formats/openapi/sequences'
import { serverFinder } from '../../formats/openapi/servers'
import type { Conversion } from './conversion'
import { conditionsOf, requestOf } from './request'

export const fromOpenApi: Conversion = (root, context, redaction, files) => {
  const api = new Api(root, context)
  const operations = concreteFirst(api.operations())
  const serversOf = serverFinder(api)
  const bases = operations
    .map((operation) => serversOf(operation)[0]!.base)
    .map(({ origin = '', prefix }) => origin + prefix)
  const shared = bases.every((base) => base === bases[0]) ? (bases[0] ?? '') : ''
  const mapping = context.problems.each([...operations.entries()], ([index, operation]) => {
    const { method, node, field } = operation
    const responses = field.blame(() => responsesOf(api, operation))
    const reply = field.blame(() => answer(api, responses))
    if (
      responses[0]?.contents.some(({ type }) => isEvents(type)) &&
      !isEvents(headerOf(reply.headers, 'content-type') ?? '')
    )
      context.problems.warn(() =>
        field.problem('The mapping does not send the events of this operation', undefined, 'key'),
      )
    const label = `${method} ${operation.path}`
    const given = { ...reply, bytes: toBytes((reply.body as string | Uint8Array | undefined) ?? '') }
    return {
      ...(typeof node.operationId === 'string' && { name: node.operationId }),
      request: requestOf(
        method,
        bases[index]!.slice(shared.length),
        pathOf(operation),
        conditionsOf('query', queryOf(operation)),
      ),
      response: responseOf(redaction.answer(given, new Map(), label, new Set()), label, files),
    }
  })
  return { ...(shared && { baseUrl: shared }), mapping }
}
