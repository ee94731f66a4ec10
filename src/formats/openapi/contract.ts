import { formatLine } from '../../basics/errors'
import { once } from '../../basics/once'
import type { Exchange } from '../../engine/exchange'
import type { Reply } from '../../engine/reply'
import type { PathShape, Route } from '../../engine/route'
import { Field } from '../../load/field'
import { BaseUrl } from '../base-url'
import type { FormatContext } from '../format'
import { bracedPattern, type PathPattern } from '../matching/path'
import { Api, type Operation } from './api'
import { Conformance } from './conformance'
import { concreteFirst, pathOf } from './paths'
import { responseFor, responsesOf } from './responses'
import { serverFinder } from './servers'

const EXEMPTION = 'If this is on purpose, put "contract: false" on the mapping.'

/** Reads the document that `reference` names, and returns the function that binds a route to it. */
export function loadContract(reference: Field, context: FormatContext): (route: Route) => Route {
  const { files, problems } = context
  const api = new Api(new Field(files.document(files.referencedBy(reference))), context)
  const conformance = new Conformance(api)
  const endpoints = once(() => endpointsOf(api, context.base))
  const heading = (operation: Operation): string => {
    const { operationId } = operation.node
    return `The OpenAPI contract of ${operation.method} ${operation.path}${typeof operationId === 'string' ? ` (${operationId})` : ''} is broken`
  }
  const undocumented = (target: string): string => `${target} is no operation of ${api.field.document.name}`

  const enforce = (exchange: Exchange, reply: Reply | undefined): Reply | undefined => {
    if (!reply || reply.kind) return reply
    const { request } = exchange
    const endpoint = endpoints().find(
      ({ operation, path }) =>
        operation.method === request.method && path.checks.every((check) => check.test(exchange)),
    )
    if (!endpoint) throw new Error(`${undocumented(`${request.method} ${request.path}`)}\n${EXEMPTION}`)
    const { operation, path } = endpoint
    // A test may send a bad request on purpose, to see the documented refusal.
    const isRefused =
      reply.status >= 400 && reply.status < 500 && responseFor(responsesOf(api, operation), reply.status)
    const findings = [
      ...(isRefused ? [] : conformance.ofRequest(operation, request, path.params(request))),
      ...conformance.ofResponse(operation, reply),
    ]
    if (findings.length === 0) return reply
    const lines = [
      `${heading(operation)}, ${formatLine(operation.field.location())}`,
      ...findings.map((finding) => `  ✗ ${finding}`),
      EXEMPTION,
    ]
    throw new Error(lines.join('\n'))
  }

  const checkAhead = ({ shape, checks, label, location, fixedReplies }: Route): void => {
    const methods = checks.find(({ name }) => name === 'method')?.examples
    // A resource or a pipeline has routes that may never answer.
    if (shape.open || !methods || !fixedReplies) return
    const report = (message: string): void => problems.error({ ...location(), message, suggestion: EXEMPTION })
    for (const method of methods) {
      const operation = endpoints().find(
        (endpoint) => endpoint.operation.method === method && covers(endpoint.path.shape, shape),
      )?.operation
      if (!operation) report(undocumented(label))
      else
        for (const reply of fixedReplies())
          for (const finding of conformance.ofResponse(operation, reply)) report(`${heading(operation)}: ${finding}`)
    }
  }

  return (route) => {
    if (context.thorough) problems.attempt(() => reference.blame(() => checkAhead(route)))
    return {
      ...route,
      respond: (exchange) => {
        const result = route.respond(exchange)
        return result instanceof Promise ? result.then((reply) => enforce(exchange, reply)) : enforce(exchange, result)
      },
    }
  }
}

/** Each operation under the mock file's prefix and under its servers'. The origin is the mock file's affair. */
function endpointsOf(api: Api, fileBase: BaseUrl): { operation: Operation; path: PathPattern }[] {
  const serversOf = serverFinder(api)
  return concreteFirst(api.operations()).flatMap((operation) =>
    [...new Set([fileBase, ...serversOf(operation)].map(({ prefix }) => prefix))].map((prefix) => ({
      operation,
      path: bracedPattern(pathOf(operation), BaseUrl.parse(prefix)),
    })),
  )
}

function covers({ segments }: PathShape, route: PathShape): boolean {
  return (
    segments.length === route.segments.length &&
    segments.every((segment, index) => segment === null || segment === route.segments[index])
  )
}
