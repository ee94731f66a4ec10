const MULTIPLIER = 0x5deece66dn

/** `java.util.Random`, with its documented algorithm, so that a given seed gives Java's numbers. */
export function createJavaRandom(seed: bigint): Record<string, unknown> {
  let state = BigInt.asUintN(48, seed ^ MULTIPLIER)
  const next = (bits: number): number => {
    state = BigInt.asUintN(48, state * MULTIPLIER + 11n)
    return Number(BigInt.asIntN(32, state >> BigInt(48 - bits)))
  }
  const below = (bound: number): number => {
    if (!(bound >= 1)) throw new Error('The bound of nextInt must be positive')
    if ((bound & -bound) === bound) return Math.floor((bound * next(31)) / 2 ** 31)
    for (;;) {
      const bits = next(31)
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound
    }
  }
  return {
    nextInt: (first?: number, second?: number) =>
      first === undefined ? next(32) : second === undefined ? below(Math.trunc(first)) : first + below(second - first),
    nextLong: () => BigInt.asIntN(64, (BigInt(next(32)) << 32n) + BigInt(next(32))),
    nextBoolean: () => next(1) !== 0,
    nextFloat: () => next(24) / 2 ** 24,
    nextDouble: () => (next(26) * 2 ** 27 + next(27)) / 2 ** 53,
  }
}
