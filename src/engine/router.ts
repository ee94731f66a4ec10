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

/** Narrows all routes to the few that a request could match, in their original order. The checks decide. */
export class Router {
  readonly #root: TrieNode = {}

  constructor(private readonly routes: readonly Route[]) {
    for (const [position, { shape }] of routes.entries())
      for (const segments of [shape.segments, ...(shape.shorter ?? [])]) {
        let node = this.#root
        for (const segment of segments)
          node =
            segment === null ? (node.wildcard ??= {}) : getOrCreate((node.literal ??= new Map()), segment, () => ({}))
        const bucket = (node[shape.open ? 'open' : 'exact'] ??= new Bucket(routes))
        bucket.add(position)
      }
  }

  candidates(exchange: Exchange): Route[] {
    const positions: number[] = []
    collect(this.#root, 0, exchange, positions)
    if (positions.length === 1) return [this.routes[positions[0]!]!]
    return [...new Set(positions)].sort((a, b) => a - b).map((position) => this.routes[position]!)
  }
}

function collect(node: TrieNode | undefined, depth: number, exchange: Exchange, positions: number[]): void {
  if (!node) return
  node.open?.collect(exchange, positions)
  const segment = exchange.request.segments[depth]
  if (segment === undefined) return node.exact?.collect(exchange, positions)
  collect(node.literal?.get(segment), depth + 1, exchange, positions)
  collect(node.wildcard, depth + 1, exchange, positions)
}
