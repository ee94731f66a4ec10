import { getOrCreate } from '../basics/once'
import { Bucket } from './bucket'
import type { Exchange } from './exchange'
import type { Route } from './route'

interface TrieNode {
  literal?: Map<string, TrieNode>
  wildcard?: TrieNode
  /** Routes whose path ends here. */
  exact?: Bucket
  /** Routes whose path may go on from here. */
  open?: Bucket
}

/** Narrows all routes to the few that a request could match. The checks decide. A route of a higher rank comes first. */
export class Router {
  /** By rank. */
  readonly routes: Route[] = []
  readonly #root: TrieNode = {}

  /** Puts routes, in their order, in front of those that it has. */
  addInFront(routes: readonly Route[]): this {
    for (const route of routes.toReversed()) {
      const { shape } = route
      const rank = this.routes.push(route) - 1
      for (const segments of [shape.segments, ...(shape.shorter ?? [])]) {
        let node = this.#root
        for (const segment of segments)
          node =
            segment === null ? (node.wildcard ??= {}) : getOrCreate((node.literal ??= new Map()), segment, () => ({}))
        const bucket = (node[shape.open ? 'open' : 'exact'] ??= new Bucket(this.routes))
        bucket.add(rank)
      }
    }
    return this
  }

  /** Lists of ranks, each in rising order. */
  candidates(exchange: Exchange): (readonly number[])[] {
    const lists: number[][] = []
    collect(this.#root, 0, exchange, lists)
    return lists
  }
}

function collect(node: TrieNode | undefined, depth: number, exchange: Exchange, lists: number[][]): void {
  if (!node) return
  node.open?.collect(exchange, lists)
  const segment = exchange.request.segments[depth]
  if (segment === undefined) return node.exact?.collect(exchange, lists)
  collect(node.literal?.get(segment), depth + 1, exchange, lists)
  collect(node.wildcard, depth + 1, exchange, lists)
}

/** The candidates for a request one by one, from each router in turn. It costs nothing for those that are not reached. */
export class Search {
  #at = 0
  #rank = Infinity
  #lists?: (readonly number[])[]

  constructor(
    private readonly routers: readonly Router[],
    private readonly exchange: Exchange,
  ) {}

  next(): Route | undefined {
    for (let router; (router = this.routers[this.#at]); this.#at++) {
      let best = -1
      this.#lists ??= router.candidates(this.exchange)
      for (const ranks of this.#lists) best = Math.max(best, highestBelow(ranks, this.#rank))
      if (best !== -1) return router.routes[(this.#rank = best)]
      this.#rank = Infinity
      this.#lists = undefined
    }
    return undefined
  }

  /** A route that gave no answer may have changed the state, by which the rest are indexed. */
  lookAgain(): void {
    this.#lists = undefined
  }
}

function highestBelow(ranks: readonly number[], limit: number): number {
  let [low, high] = [0, ranks.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (ranks[middle]! < limit) low = middle + 1
    else high = middle
  }
  return low === 0 ? -1 : ranks[low - 1]!
}
