import type { JsonObject } from '../basics/json'
import type { Exchange } from './exchange'
import type { HttpReply } from './reply'
import type { Route } from './route'
import { Router } from './router'
import type { Scenario } from './scenario'

/** What a source compiles to. */
export interface MockSet {
  routes: readonly Route[]
  /** Named state that the source sets. */
  state: JsonObject
  /** Named state that it sets only where there is no value yet. */
  defaultState: JsonObject
  scenarios?: readonly Scenario[]
  isUnderBaseUrl?(url: URL): boolean
  /** The path or URL with which a new mapping would name `url`. */
  targetOf?(url: URL): string
  /** Sees every answer of the instance, and throws if it is wrong. */
  review?(exchange: Exchange, reply: HttpReply): HttpReply | Promise<HttpReply>
  /** Work that must end before the first request, such as starting WebAssembly. */
  preparation?: Promise<unknown>
}

const EMPTY: MockSet = { routes: [], state: {}, defaultState: {} }

/** The routes of one source, which in a browser may still be on their way. */
export class Layer {
  set: MockSet = EMPTY
  #router?: Router
  #kinds?: Set<Route['live']>
  /** Set until the layer can answer. It stays, rejected, if the source fails to load. */
  pending?: Promise<void>

  constructor(source: MockSet | Promise<MockSet>, onFilled?: (set: MockSet) => void) {
    const fill = (set: MockSet): Promise<unknown> | undefined => {
      this.set = set
      onFilled?.(set)
      return set.preparation
    }
    const work = source instanceof Promise ? source.then(fill) : fill(source)
    this.pending = work?.then(() => (this.pending = undefined))
    // Whoever sends the next request gets the error.
    this.pending?.catch(() => {})
  }

  /** Once it can answer. */
  get router(): Router {
    return (this.#router ??= new Router().addInFront(this.set.routes))
  }

  get kinds(): ReadonlySet<Route['live']> {
    return this.pending ? new Set() : (this.#kinds ??= new Set(this.set.routes.map(({ live }) => live)))
  }
}
