import type { Exchange } from './exchange'
import { KeptReply } from './kept-reply'
import { isStream, type HttpReply } from './reply'

/** How much of the bodies of answers one journal keeps. A server's journal lasts for days. */
export const ANSWER_BYTES_KEPT = 16 * 1024 * 1024

/** The requests of a session, oldest first. */
export class Journal {
  readonly #entries: Exchange[] = []
  readonly #listeners = new Set<(exchange: Exchange) => void>()

  readonly #room = { left: ANSWER_BYTES_KEPT }
  #added = 0

  constructor(readonly capacity: number) {}

  /** How many of the oldest entries have made room. */
  get dropped(): number {
    return Math.max(0, this.#added - this.capacity)
  }

  get entries(): readonly Exchange[] {
    return this.#entries.slice(Math.max(0, this.#entries.length - this.capacity))
  }

  add(exchange: Exchange): void {
    this.#entries.push(exchange)
    this.#added++
    // Trimming in batches keeps the cost per request constant.
    if (this.#entries.length > this.capacity * 1.1) this.#entries.splice(0, this.#entries.length - this.capacity)
  }

  /** Notes the answer of an entry, and returns the reply to send in its place. */
  keep(exchange: Exchange, reply: HttpReply): HttpReply {
    const kept = (exchange.reply = new KeptReply(reply, this.#room))
    return isStream(reply.body) && !reply.body.locked ? { ...reply, body: kept.follow(reply.body) } : reply
  }

  /** Tells subscribers of an entry, once it is known what answers it. */
  announce(exchange: Exchange): void {
    exchange.isDecided = true
    for (const listener of this.#listeners) listener(exchange)
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: (exchange: Exchange) => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }
}
