import type { Layer } from './layer'
import type { Route } from './route'
import { Router } from './router'

/** What has been put in front for a session. All share one router, so that a request does not ask each. */
export class Overrides {
  /** Oldest first. */
  #layers: Layer[] = []
  #router = new Router()
  /** How many of the layers the router has. Those after one that is still loading wait for it. */
  #routed = 0
  #kinds = new Set<Route['live']>()

  get isEmpty(): boolean {
    return this.#layers.length === 0
  }

  get newestFirst(): Layer[] {
    return this.#layers.toReversed()
  }

  /** Set until all can answer. */
  get pending(): Promise<void> | undefined {
    for (let layer; (layer = this.#layers[this.#routed]); this.#routed++) {
      if (layer.pending) return layer.pending
      this.#router.addInFront(layer.set.routes)
      for (const kind of layer.kinds) this.#kinds.add(kind)
    }
    return undefined
  }

  /** Whole once nothing is pending. */
  get router(): Router {
    return this.#router
  }

  has(kind: Route['live']): boolean {
    return this.pending ? this.#layers.some(({ kinds }) => kinds.has(kind)) : this.#kinds.has(kind)
  }

  add(layer: Layer): void {
    this.#layers.push(layer)
  }

  remove(layer: Layer): void {
    this.#layers = this.#layers.filter((other) => other !== layer)
    this.#router = new Router()
    this.#kinds = new Set()
    this.#routed = 0
  }
}
