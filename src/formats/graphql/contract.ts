import { messageOf, MockError } from '../../basics/errors'
import { isJsonObject, parseJson, stringifyJson, type Json } from '../../basics/json'
import { andThen, type MaybeAsync } from '../../basics/maybe-async'
import { decodeText, toBytes } from '../../basics/text'
import type { Data } from '../../engine/channel'
import type { Exchange } from '../../engine/exchange'
import { bodyBytes, headerOf, isStream, type HttpReply } from '../../engine/reply'
import { RequestView } from '../../engine/request-view'
import { jsonReply } from '../json-reply'
import { graphqlOf } from '../mapping/graphql'
import { operationsOf } from '../mapping/graphql-batch'
import { EXEMPTION } from '../route-meta'
import { Conformance, faultsOfResponse } from './conformance'
import { errorsOfVariables, prepare } from './operation'
import { documentOf, hashOf, NOT_PERSISTED } from './persisted'
import type { Schema } from './types'
import { variablesOf } from './variables'

const MOST_FAULTS = 20

/** Holds GraphQL requests, and the answers to them, to one of some schemas. */
export class GraphqlContract {
  constructor(private readonly schemas: readonly Schema[]) {}

  /** A search may have a parameter `query` too, so at another path the text must read as a document. */
  covers({ request, route }: Exchange): boolean {
    const [first = request] = operationsOf(request) ?? []
    const { document, operationName } = graphqlOf(first) ?? {}
    if (request.isSocket) return request.segments.at(-1) === 'graphql'
    if (!document) return hashOf(first) !== undefined
    if (request.segments.at(-1) === 'graphql' || route?.checks.some(({ reads }) => reads === 'operation')) return true
    const prepared = prepare(this.schemas[0]!, document, operationName)
    return !(prepared.errors && prepared.isSyntax)
  }

  /** Throws for a breach. It gives the reply to send, since it may have had to read the body. */
  review(exchange: Exchange, reply: HttpReply): MaybeAsync<HttpReply> {
    const { request, session } = exchange
    if (request.isSocket) return this.#watched(exchange, reply)
    // Without the text nothing could be checked, so the client is asked for it.
    if (reply.status < 300 && hashOf(request) !== undefined && documentOf(exchange) === undefined)
      return jsonReply(200, stringifyJson(NOT_PERSISTED))
    // An answer in parts, as for `@defer`, may not end.
    const isInParts = reply.isTimed || /^multipart\//i.test(headerOf(reply.headers, 'content-type') ?? '')
    const reading = isStream(reply.body) && !isInParts ? bodyBytes(reply, request.limits) : reply.body
    return andThen(reading, (body) => {
      const isUnread = isInParts || headerOf(reply.headers, 'content-encoding') !== undefined || isStream(body)
      const json = isUnread ? undefined : parseJson(decodeText(toBytes(body ?? '')), request.limits.nesting)
      const [batch, isRefusal] = [operationsOf(request), reply.status >= 300]
      ;(batch ?? [request]).forEach((operation, index) => {
        const response = batch && Array.isArray(json) ? json[index] : json
        // A gateway's 502 or a 401 need not be GraphQL.
        const isChecked = !isUnread && (!isRefusal || (isJsonObject(response) && 'data' in response))
        this.#enforce(operation, documentOf({ request: operation, session }), isChecked ? { response } : undefined)
      })
      return { ...reply, body }
    })
  }

  /** Holds the operations that a client sends on a socket. */
  #watched(exchange: Exchange, reply: HttpReply): HttpReply {
    const check = (data: Data): void => {
      const { href: url, headers, limits } = exchange.request
      const message = RequestView.of({ method: 'GET', url, headers, isSocket: true }, toBytes(data), limits)
      try {
        this.#enforce(message, graphqlOf(message)?.document, undefined)
      } catch (cause) {
        exchange.onFault?.(new MockError(messageOf(cause), { cause }), false)
      }
    }
    const { converse } = reply
    if (!converse) return reply
    return {
      ...reply,
      converse: (client) => {
        const server = converse(client)
        return { send: (data) => (check(data), server.send(data)), close: (...args) => server.close(...args) }
      },
    }
  }

  #enforce(
    request: RequestView,
    document: string | undefined,
    answer: { response: Json | undefined } | undefined,
  ): void {
    if (!document) return
    const { operation } = graphqlOf(request)!
    const [{ schema, faults }] = this.schemas
      .map((each) => ({ schema: each, ...faultsOf(each, request, document, answer) }))
      .sort((a, b) => Number(b.takesQuery) - Number(a.takesQuery) || a.faults.length - b.faults.length) as [
      { schema: Schema; faults: string[]; takesQuery: boolean },
    ]
    if (faults.length === 0) return
    const heading = `The GraphQL contract of ${operation ?? 'an operation without a name'} is broken, ${schema.name}`
    throw new Error([heading, ...faults.slice(0, MOST_FAULTS).map((fault) => `  ✗ ${fault}`), EXEMPTION].join('\n'))
  }
}

function faultsOf(
  schema: Schema,
  request: RequestView,
  document: string,
  answer: { response: Json | undefined } | undefined,
): { faults: string[]; takesQuery: boolean } {
  const { operationName } = graphqlOf(request)!
  const variables = variablesOf(request)
  const prepared = prepare(schema, document, operationName)
  const errors = prepared.errors ?? errorsOfVariables(schema, prepared.operation, variables)
  if (prepared.errors || errors.length > 0)
    return { faults: errors.map(({ message }) => `request: ${message}`), takesQuery: false }
  if (!answer) return { faults: [], takesQuery: true }
  const data = isJsonObject(answer.response) ? (answer.response.data ?? null) : null
  return {
    faults: [...faultsOfResponse(answer.response), ...new Conformance(schema, prepared, variables).faultsOf(data)],
    takesQuery: true,
  }
}
