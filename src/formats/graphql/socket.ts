import { messageOf, MockError } from '../../basics/errors'
import { isJsonObject, parseJson, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import type { Channel, Data, Peer, Push } from '../../engine/channel'
import type { Exchange } from '../../engine/exchange'
import { logMessage } from '../../engine/log-message'
import type { HttpReply } from '../../engine/reply'
import { graphqlOf } from '../mapping/graphql'
import type { Hit } from '../mapping/template-data'
import { offeredProtocols } from '../matching/socket'
import { errorsOfVariables } from './operation'
import { errorsOf, type Runnable, type Service } from './service'

/** The types of message in graphql-ws, and in subscriptions-transport-ws, whose protocol has the former's name. */
const PROTOCOLS = {
  'graphql-transport-ws': { start: 'subscribe', stop: 'complete', result: 'next' },
  'graphql-ws': { start: 'start', stop: 'stop', result: 'data' },
}
type Protocol = keyof typeof PROTOCOLS

export function acceptSocket(service: Service, exchange: Exchange, hitOf: (exchange: Exchange) => Hit): HttpReply {
  const offered = offeredProtocols(exchange)
  const protocol = (Object.keys(PROTOCOLS) as Protocol[]).find((name) => offered.includes(name))
  return {
    status: 101,
    headers: protocol ? [['sec-websocket-protocol', protocol]] : [],
    converse: (client) =>
      new Subscriptions(service, exchange, client, PROTOCOLS[protocol ?? 'graphql-transport-ws'], hitOf),
  }
}

/** The server's end of one socket. Each subscription on it is a channel of its own, to which the test can push. */
class Subscriptions implements Peer {
  readonly #over = new AbortController()
  #events = 0
  readonly #channels = new Map<Json, Channel>()

  constructor(
    private readonly service: Service,
    private readonly opening: Exchange,
    private readonly client: Peer,
    private readonly types: (typeof PROTOCOLS)[Protocol],
    private readonly hitOf: (exchange: Exchange) => Hit,
  ) {
    void opening.wait(Infinity, this.#over.signal).then(() => this.#end(1000, ''))
  }

  /** A message of the client's. */
  send(data: Data): void {
    if (this.#over.signal.aborted) return
    const exchange = logMessage(this.opening, data)
    const { json } = exchange.request
    const { type, id = null } = isJsonObject(json) ? json : {}
    try {
      if (type === 'connection_init') this.#say({ type: 'connection_ack' })
      else if (type === 'ping') this.#say({ type: 'pong' })
      else if (type === this.types.stop) this.#forget(id)
      else if (type === 'connection_terminate') this.#end(1000, '')
      else if (type === this.types.start && id !== null && graphqlOf(exchange.request)) this.#start(id, exchange)
      else if (type !== 'pong') this.#end(4400, 'Invalid message received')
    } catch (cause) {
      this.opening.onFault?.(new MockError(`${messageOf(cause)}\nSocket: ${exchange.request.href}`, { cause }), false)
      this.#end(1011, '')
    }
  }

  /** The client has gone. */
  close(): void {
    this.#over.abort()
    for (const id of this.#channels.keys()) this.#forget(id)
  }

  #start(id: Json, exchange: Exchange): void {
    if (this.#channels.has(id)) return this.#end(4409, 'Subscriber already exists')
    exchange.route = this.opening.route
    const hit = this.hitOf(exchange)
    const prepared = this.service.prepare(hit)
    const errors =
      prepared.errors ??
      errorsOfVariables(this.service.schema, prepared.operation, graphqlOf(exchange.request)!.variables)
    if (prepared.errors || errors.length > 0) return this.#say({ type: 'error', id, payload: errorsOf(errors).errors! })
    if (prepared.operation.operation !== 'subscription') {
      this.#say({ type: this.types.result, id, payload: this.service.execute(prepared, hit) })
      return this.#say({ type: 'complete', id })
    }
    const channel: Channel = {
      exchange,
      push: (message) => this.#say({ type: this.types.result, id, payload: this.#eventOf(message, prepared, hit) }),
      close: (code = 1000, reason = '') =>
        code === 1000 ? (this.#forget(id), this.#say({ type: 'complete', id })) : this.#end(code, reason),
    }
    this.#channels.set(id, channel)
    exchange.session.channels.add(channel)
  }

  #eventOf({ data, isJson }: Push, runnable: Runnable, hit: Hit): JsonObject {
    if (!isJson) throw new TypeError('A subscription takes JSON. Write send(pattern, { json: { data: { ... } } }).')
    return this.service.complete(runnable, hit, parseJson(data as string, Infinity), ++this.#events)
  }

  #forget(id: Json): void {
    const channel = this.#channels.get(id)
    this.#channels.delete(id)
    if (channel) this.opening.session.channels.delete(channel)
  }

  #say(message: JsonObject): void {
    this.client.send(stringifyJson(message))
  }

  #end(code: number, reason: string): void {
    if (this.#over.signal.aborted) return
    this.close()
    this.client.close(code, reason)
  }
}
