import { getOrCreate } from '../basics/once'
import { Bucket } from './bucket'
import type { Exchange } from './exchange'
import type { RequestView } from './request-view'
import type { Routable, Route } from './route'
import { admits } from './target'

interface TrieNode {
  /** By segment in lower case, since MSW's handlers ignore case. */
  literal?: Map<string, TrieNode>
  wildcard?: TrieNode
  /** Routes whose path ends here. */
  exact?: Bucket
  /** Routes whose path may go on from here. */
  open?: Bucket
}

/** Narrows all routes to the few that a request could match. The checks decide. A route of a higher rank comes first. */
export class Router<Item extends Routable & Pick<Route, 'transport'> = Route> {
  /** By rank. */
  readonly routes: Item[] = []
  /** Those that its routes name, with `undefined` if one takes any origin. */
  readonly origins = new Set<string | undefined>()
  readonly transports = new Set<Route['transport']>()
  readonly #root: TrieNode = {}

  /** Puts routes, in their order, in front of those that it has. */
  addInFront(routes: readonly Item[]): this {
    for (const route of routes.toReversed()) {
      const { origin, path } = route.target
      const rank = this.routes.push(route) - 1
      this.origins.add(origin)
      this.transports.add(route.transport)
      for (const segments of [path.segments, ...(path.shorter ?? [])]) {
        const node = segments.reduce(childOf, this.#root)
        const bucket = (node[path.open ? 'open' : 'exact'] ??= new Bucket(this.routes))
        bucket.add(rank)
      }
    }
    return this
  }

  /** Lists of ranks, each in rising order. */
  candidates(exchange: Exchange): (readonly number[])[] {
    const lists: number[][] = []
    for (const bucket of bucketsAlong(exchange.request.segments, this.#root)) bucket.collect(exchange, lists)
    return lists
  }

  hasFirstSegment(segment: string): boolean {
    return this.#root.literal?.has(segment.toLowerCase()) ?? false
  }

  /** Whether `test` holds for a route whose target has the request line. The headers and the body may still be unknown. */
  someAt(request: RequestView, test: (route: Item) => boolean): boolean {
    return bucketsAlong(request.segments, this.#root).some(({ all }) =>
      all.some((rank) => admits(this.routes[rank]!.target, request) && test(this.routes[rank]!)),
    )
  }
}

function childOf(node: TrieNode, segment: string | null): TrieNode {
  return segment === null
    ? (node.wildcard ??= {})
    : getOrCreate((node.literal ??= new Map()), segment.toLowerCase(), () => ({}))
}

function bucketsAlong(segments: readonly string[], node?: TrieNode, depth: number = 0, found: Bucket[] = []): Bucket[] {
  if (!node) return found
  if (node.open) found.push(node.open)
  const segment = segments[depth]
  if (segment !== undefined) {
    bucketsAlong(segments, node.literal?.get(segment.toLowerCase()), depth + 1, found)
    bucketsAlong(segments, node.wildcard, depth + 1, found)
  } else if (node.exact) found.push(node.exact)
  return found
}

/** The candidates for a request one by one, from each router in turn. It costs nothing for those that are not reached. */
export class Search<Item extends Routable = Route> {
  #at = 0
  #rank = Infinity
  #lists?: (readonly number[])[]

  constructor(
    private readonly routers: readonly Router<Item>[],
    private readonly exchange: Exchange,
  ) {}

  /** How many routes stand in front of the latest candidate. */
  get place(): number {
    return this.routers.slice(0, this.#at + 1).reduce((sum, { routes }) => sum + routes.length, -this.#rank - 1)
  }

  next(): Item | undefined {
    for (let router; (router = this.routers[this.#at]);) {
      let best = -1
      this.#lists ??= router.candidates(this.exchange)
      for (const ranks of this.#lists) best = Math.max(best, highestBelow(ranks, this.#rank))
      if (best !== -1) {
        const route = router.routes[(this.#rank = best)]!
        if (admits(route.target, this.exchange.request)) return route
        continue
      }
      this.#at++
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
