import { naturalOrder } from '../../basics/order'
import type { Operation } from './api'

/** Some documents tell operations on one path apart with a fragment or a query. */
export function pathOf({ path }: Operation): string {
  return path.split(/[?#]/, 1)[0]!
}

/** `/users/me` before `/users/{id}.json`, and that before `/users/{id}`. */
export function concreteFirst(operations: readonly Operation[]): Operation[] {
  const rankOf = (segment: string): number => (!segment.includes('{') ? 0 : /^\{[^{}]*\}$/.test(segment) ? 2 : 1)
  return operations
    .map((operation) => ({ operation, rank: operation.path.split('/').map(rankOf).join('') }))
    .sort((a, b) => naturalOrder(a.rank, b.rank))
    .map(({ operation }) => operation)
}
