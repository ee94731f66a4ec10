import { cloneJson, own, setOwn, type JsonObject } from '../basics/json'
import type { MaybeAsync } from '../basics/maybe-async'
import { getOrCreate } from '../basics/once'
import { noteNumber, writtenNumber } from '../basics/spelling'
import type { Channel } from './channel'
import type { Exchange } from './exchange'
import { Journal } from './journal'
import type { Layer } from './layer'
import { Overrides } from './overrides'
import { createRandom, type Random } from './random'
import type { Choice } from './scenario'

/** Settles when the answer to a request may go. */
export type Gate = (exchange: Exchange) => MaybeAsync<void>

/** All that a test can change. A reset replaces the session whole, so nothing can be forgotten. */
export class Session {
  readonly state: JsonObject = {}
  readonly overrides = new Overrides()
  scenario?: Choice
  readonly journal: Journal
  /** What clients have sent over sockets. */
  readonly messages: Journal
  readonly channels = new Set<Channel>()
  readonly gates = new Set<Gate>()
  #ended = false
  #random?: Random
  readonly #slots = new Map<object, unknown>()
  readonly #pauses = new Set<AbortController>()

  constructor(
    /** The layers behind the overrides, in the order in which they are tried. The next session begins with them too. */
    readonly base: readonly Layer[],
    readonly seed: number,
    journalEntries: number,
  ) {
    this.journal = new Journal(journalEntries)
    this.messages = new Journal(journalEntries)
  }

  /** In the order in which they are tried. */
  get layers(): Layer[] {
    return [...this.overrides.newestFirst, ...this.base]
  }

  get random(): Random {
    return (this.#random ??= createRandom(this.seed))
  }

  /** Whether a delay or a hanging request is under way. */
  get isWaiting(): boolean {
    return this.#pauses.size > 0
  }

  /** Returns the function that takes the change back. */
  setState(values: JsonObject): () => void {
    const before = Object.keys(values).map(
      (name) => [name, own(this.state, name), writtenNumber(this.state, name)] as const,
    )
    for (const [name, value] of Object.entries(values)) {
      setOwn(this.state, name, cloneJson(value))
      noteNumber(this.state, name, writtenNumber(values, name) ?? '')
    }
    return () => {
      for (const [name, value, written = ''] of before) {
        if (value === undefined) delete this.state[name]
        else setOwn(this.state, name, value)
        noteNumber(this.state, name, written)
      }
    }
  }

  /** A format's own storage (a counter, a collection), kept under `owner` until the next reset. */
  slot<T>(owner: object, create: () => T): T {
    return getOrCreate(this.#slots, owner, create) as T
  }

  /** Runs a wait that must stop when the session ends. */
  async pause(wait: (ended: AbortSignal) => Promise<void>): Promise<void> {
    if (this.#ended) return
    const controller = new AbortController()
    this.#pauses.add(controller)
    await wait(controller.signal)
    this.#pauses.delete(controller)
  }

  /** Ends the waits that are under way. */
  interrupt(): void {
    for (const pause of this.#pauses) pause.abort()
  }

  end(): void {
    this.#ended = true
    this.interrupt()
  }
}
