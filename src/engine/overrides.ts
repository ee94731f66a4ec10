import type { Layer } from './layer'
import { Router } from './router'

/** What has been put in front for a session. All share one router, so that a request does not ask each. */
export class Overrides {
  /** Oldest first. */
  #layers: Layer[] = []
  #router = new Router()
  /** How many of the layers the router has. Those after one that is still loading wait for it. */
  #routed = 0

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
    }
    return undefined
  }

  /** Whole once nothing is pending. */
  get router(): Router {
    return this.#router
  }

  add(layer: Layer): void {
    this.#layers.push(layer)
  }

  remove(layer: Layer): void {
    this.#layers = this.#layers.filter((other) => other !== layer)
    this.#router = new Router()
    this.#routed = 0
  }
}
