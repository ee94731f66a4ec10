import { getOrCreate } from '../basics/once'
import type { IndexKey } from './check'
import type { Exchange } from './exchange'
import type { Routable } from './route'

interface ValueIndex {
  read: IndexKey['read']
  ranks: Map<string, number[]>
}

const WORTH_INDEXING = 8

/**
 * The routes of one path. When they are many, they are indexed by the value that best tells them apart. Ranks are added
 * in rising order, and so every list has them.
 */
export class Bucket {
  readonly all: number[] = []
  #recent: number[] = []
  #indexed?: { indexes: Map<string, ValueIndex>; keyless: number[]; values: Map<string, Set<string>> }

  constructor(private readonly routes: readonly Routable[]) {}

  add(rank: number): void {
    this.all.push(rank)
    this.#recent.push(rank)
  }

  collect(exchange: Exchange, lists: (readonly number[])[]): void {
    if (this.#recent.length >= WORTH_INDEXING) this.#indexRecent()
    lists.push(this.#recent)
    if (!this.#indexed) return
    lists.push(this.#indexed.keyless)
    for (const { read, ranks } of this.#indexed.indexes.values())
      for (const value of new Set(read(exchange))) if (ranks.has(value)) lists.push(ranks.get(value)!)
  }

  #indexRecent(): void {
    const { indexes, keyless, values } = (this.#indexed ??= {
      indexes: new Map(),
      keyless: [] as number[],
      values: new Map(),
    })
    const members = this.#recent.map((rank) => ({
      rank,
      keys: this.routes[rank]!.checks.flatMap((check) => check.keys ?? []),
    }))
    this.#recent = []
    for (const key of members.flatMap(({ keys }) => keys))
      for (const value of key.values) getOrCreate(values, key.id, () => new Set()).add(value)
    const spread = ({ id }: IndexKey): number => values.get(id)?.size ?? 0

    for (const { rank, keys } of members) {
      const best = keys.sort((a, b) => spread(b) - spread(a))[0]
      if (!best) {
        keyless.push(rank)
        continue
      }
      const { ranks } = getOrCreate(indexes, best.id, () => ({ read: best.read, ranks: new Map() }))
      for (const value of best.values) getOrCreate(ranks, value, (): number[] => []).push(rank)
    }
  }
}
