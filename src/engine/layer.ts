import type { JsonObject } from '../basics/json'
import type { Route } from './route'
import { Router } from './router'
import type { Scenario } from './scenario'
import type { Session } from './session'
import type { Catalog } from './store'

/** Puts items into a collection, and returns the function that takes that back. */
export type Fill = (session: Session) => () => void

/** What a source compiles to. */
export interface MockSet {
  routes: readonly Route[]
  /** Named state that the source sets. */
  state: JsonObject
  /** Named state that it sets only where there is no value yet. */
  defaultState: JsonObject
  catalogs?: readonly Catalog[]
  /** They run in this order when the source comes into force. */
  fills?: readonly Fill[]
  scenarios?: readonly Scenario[]
  isUnderBaseUrl?(url: URL): boolean
  /** The path or URL with which a new mapping would name `url`. */
  targetOf?(url: URL): string
  /** Work that must end before the first request, such as starting WebAssembly. */
  preparation?: Promise<unknown>
}

const EMPTY: MockSet = { routes: [], state: {}, defaultState: {} }

/** The routes of one source, which in a browser may still be on their way. */
export class Layer {
  set: MockSet = EMPTY
  #router?: Router
  /** Set until the layer can answer. It stays, rejected, if the source fails to load. */
  pending?: Promise<void>

  constructor(source: MockSet | Promise<MockSet>, onFilled?: (set: MockSet) => void) {
    const fill = (set: MockSet): Promise<unknown> | undefined => {
      this.set = set
      this.#router = undefined
      onFilled?.(set)
      return set.preparation
    }
    const work = source instanceof Promise ? source.then(fill) : fill(source)
    this.pending = work?.then(() => (this.pending = undefined))
    // Whoever sends the next request gets the error.
    this.pending?.catch(() => {})
  }

  get router(): Router {
    return (this.#router ??= new Router().addInFront(this.set.routes))
  }
}
