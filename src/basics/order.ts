/** -1, 0 or 1. Text is ordered by code unit, as in Java, and not by locale. */
export function naturalOrder<T extends string | number | bigint>(left: T, right: T): number {
  return Number(left > right) - Number(left < right)
}
