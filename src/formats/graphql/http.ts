import { parseJson, stringifyJson, type JsonObject } from '../../basics/json'
import type { Check } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import { withDefaultType, type HeaderList, type HttpReply } from '../../engine/reply'
import type { Filler } from '../format'
import { graphqlOf } from '../mapping/graphql'
import { Hit } from '../mapping/template-data'
import { documentOf, hashOf, NOT_PERSISTED } from './persisted'
import { errorsOf, type Service } from './service'

const OWN_TYPE = 'application/graphql-response+json'

export const HAS_DOCUMENT: Check = {
  name: 'graphql',
  reads: 'operation',
  signature: 'graphql document',
  test: ({ request }) => !request.isSocket && (Boolean(graphqlOf(request)?.document) || hashOf(request) !== undefined),
  explain: ({ request }) => [
    {
      name: 'graphql',
      detail: graphqlOf(request)
        ? 'a schema cannot answer a persisted document, whose text it does not know: write a mapping for it'
        : 'expected a GraphQL request, got one with no "query"',
    },
  ],
}

/** By the specification of GraphQL over HTTP, in which only its own media type goes with a status of 400. */
export function answer(service: Service, hit: Hit): HttpReply {
  const { request } = hit.exchange
  const takesOwnType = request.headers.get('accept')?.includes(OWN_TYPE) ?? false
  const reply = (
    body: JsonObject,
    status: number = takesOwnType && !('data' in body) ? 400 : 200,
    more: HeaderList = [],
  ): HttpReply => ({
    status,
    headers: [['content-type', `${takesOwnType ? OWN_TYPE : 'application/json'}; charset=utf-8`], ...more],
    body: stringifyJson(body),
  })
  const text = documentOf(hit.exchange)
  if (text === undefined) return reply(NOT_PERSISTED, 200)
  const prepared = service.prepare(hit, text)
  if (prepared.errors) return reply(errorsOf(prepared.errors))
  const kind = prepared.operation.operation
  if (kind === 'subscription') throw new Error('A schema answers a subscription only over a WebSocket, with graphql-ws')
  if (kind === 'mutation' && request.method === 'GET')
    return reply({ errors: [{ message: 'A mutation cannot be sent with GET.' }] }, 405, [['allow', 'POST']])
  return reply(service.execute(prepared, hit))
}

/** For `fill: true`. `holds` says whether a request is for this schema. */
export function fillerOf(service: () => Service, holds: (exchange: Exchange) => boolean): Filler {
  return (exchange, reply) => {
    if (!HAS_DOCUMENT.test(exchange) || !holds(exchange)) return undefined
    const hit = new Hit(exchange, () => ({}), new Map())
    const text = documentOf(exchange)
    const prepared = text === undefined ? undefined : service().prepare(hit, text)
    if (prepared?.errors)
      throw new Error(
        [
          `"fill" cannot complete a query that does not fit ${service().schema.name}`,
          ...prepared.errors.map(({ message }) => `  ✗ ${message}`),
        ].join('\n'),
      )
    const given = typeof reply.body === 'string' ? parseJson(reply.body, Infinity) : undefined
    const body = stringifyJson(prepared ? service().complete(prepared, hit, given) : NOT_PERSISTED)
    return { ...reply, headers: withDefaultType(reply.headers, 'application/json'), body }
  }
}
