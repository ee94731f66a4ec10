import { getOrCreate } from '../basics/once'
import type { IndexKey } from './check'
import type { Exchange } from './exchange'
import type { Route } from './route'

interface ValueIndex {
  read: IndexKey['read']
  positions: Map<string, number[]>
}

const WORTH_INDEXING = 8

/** The routes of one path. When they are many, they are indexed by the value that best tells them apart. */
export class Bucket {
  #unindexed: number[] = []
  #indexes?: ValueIndex[]

  constructor(private readonly routes: readonly Route[]) {}

  add(position: number): void {
    this.#unindexed.push(position)
  }

  collect(exchange: Exchange, found: number[]): void {
    this.#indexes ??= this.#buildIndexes()
    for (const { read, positions } of this.#indexes)
      for (const value of read(exchange)) for (const position of positions.get(value) ?? []) found.push(position)
    for (const position of this.#unindexed) found.push(position)
  }

  #buildIndexes(): ValueIndex[] {
    if (this.#unindexed.length < WORTH_INDEXING) return []
    const members = this.#unindexed.map((position) => ({
      position,
      keys: this.routes[position]!.checks.flatMap((check) => check.keys ?? []),
    }))
    const distinctValues = new Map<string, Set<string>>()
    for (const { id, values } of members.flatMap(({ keys }) => keys))
      for (const value of values) getOrCreate(distinctValues, id, () => new Set()).add(value)
    const spread = ({ id }: IndexKey): number => distinctValues.get(id)?.size ?? 0

    const indexes = new Map<string, ValueIndex>()
    this.#unindexed = []
    for (const { position, keys } of members) {
      const best = keys.sort((a, b) => spread(b) - spread(a))[0]
      if (!best) {
        this.#unindexed.push(position)
        continue
      }
      const { positions } = getOrCreate(indexes, best.id, () => ({ read: best.read, positions: new Map() }))
      for (const value of best.values) getOrCreate(positions, value, (): number[] => []).push(position)
    }
    return [...indexes.values()]
  }
}
