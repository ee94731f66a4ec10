import { messageOf, MockError } from '../../../basics/errors'
import type { Channel, Data, Peer } from '../../../engine/channel'
import { passesAll, show } from '../../../engine/check'
import type { Exchange } from '../../../engine/exchange'
import { logMessage } from '../../../engine/log-message'
import { describeRoute, nearMissReport } from '../../../engine/near-miss'
import { maskSecrets } from '../../../engine/secrets/mask'
import type { Route } from '../../../engine/route'

/** What the server does in one go. */
export interface Turn {
  messages: { delay: number; data: Data }[]
  close?: [code: number, reason: string]
}

/** An entry of `messages`. It is a route so that reports can weigh it. */
export interface Rule extends Route {
  take(exchange: Exchange): Turn
}

/** The server's end of one socket. */
export class Conversation implements Peer {
  readonly #over = new AbortController()
  readonly #channel: Channel
  /** Set while a turn waits out a delay. Later ones queue behind it. */
  #busy?: Promise<void>

  constructor(
    private readonly opening: Exchange,
    private readonly client: Peer,
    private readonly rules: readonly Rule[],
  ) {
    const close = (code: number = 1000, reason: string = ''): void => {
      if (this.#over.signal.aborted) return
      this.close()
      client.close(code, reason)
    }
    this.#channel = { exchange: opening, push: ({ data }) => client.send(data), close }
    opening.session.channels.add(this.#channel)
    void opening.wait(Infinity, this.#over.signal).then(() => close())
  }

  /** A message of the client's. */
  send(data: Data): void {
    if (this.#over.signal.aborted) return
    const exchange = logMessage(this.opening, data)
    const { request: view, services } = exchange
    try {
      const rule = this.rules.find(({ checks }) => passesAll(checks, exchange))
      if (!rule) return this.#unmatched(exchange)
      services.noteHit((exchange.route = rule))
      this.play(rule.take(exchange))
    } catch (cause) {
      const mock = describeRoute(exchange.route ?? this.opening.route!)
      this.opening.onFault?.(
        new MockError(`${messageOf(cause)}\n\nMock: ${mock}\nMessage: ${show(view.text)}`, { cause }),
        false,
      )
    } finally {
      view.release()
    }
  }

  /** The client has gone. */
  close(): void {
    this.#over.abort()
    this.opening.session.channels.delete(this.#channel)
  }

  play(turn: Turn): void {
    const playing = this.#busy ? this.#busy.then(() => this.#playFrom(turn, 0)) : this.#playFrom(turn, 0)
    this.#busy = playing
    void playing?.then(() => this.#busy === playing && (this.#busy = undefined))
  }

  #playFrom(turn: Turn, start: number, hasWaited: boolean = false): Promise<void> | undefined {
    for (let index = start; index < turn.messages.length && !this.#over.signal.aborted; index++) {
      const { delay, data } = turn.messages[index]!
      if (delay > 0 && !(hasWaited && index === start))
        return this.opening.wait(delay, this.#over.signal).then(() => this.#playFrom(turn, index, true))
      this.client.send(data)
    }
    if (turn.close) this.#channel.close(...turn.close)
    return undefined
  }

  #unmatched(exchange: Exchange): void {
    const { href, json, text } = exchange.request
    const subject = `the message ${show(json === undefined ? text : json)} on ${href}`
    const report =
      this.rules.length > 0
        ? nearMissReport([{ exchange, routes: this.rules }], subject)
        : `No mock matched ${subject}\n\n${describeRoute(this.opening.route!)} has no "messages". To take any, write messages: [{}].`
    this.opening.onFault?.(new Error(maskSecrets(report, [exchange])), true)
  }
}
