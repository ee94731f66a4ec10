/** A seeded source of random values. */
export interface Random {
  /** From 0 up to, but not including, 1. */
  next(): number
  /** A whole number, both bounds included. */
  int(min: number, max: number): number
  /** A signed 64-bit integer. */
  long(): bigint
  /** A version 4 UUID. */
  uuid(): string
}

/** The sfc32 generator: its 128 bits of state keep UUIDs distinct over any run. */
export function createRandom(seed: number): Random {
  let [a, b, c, counter] = [0x9e3779b9, seed >>> 0, Math.floor(seed / 2 ** 32) >>> 0, 1]
  const word = (): number => {
    const result = (a + b + counter++) | 0
    a = b ^ (b >>> 9)
    b = (c + (c << 3)) | 0
    c = (((c << 21) | (c >>> 11)) + result) | 0
    return result >>> 0
  }
  // Near seeds start near each other, and drift apart over the first rounds.
  for (let round = 0; round < 15; round++) word()
  const next = (): number => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53
  const hex = (): string => word().toString(16).padStart(8, '0')

  return {
    next,
    int: (min, max) => min + Math.floor(next() * (max - min + 1)),
    long: () => BigInt.asIntN(64, (BigInt(word()) << 32n) | BigInt(word())),
    uuid: () => {
      const digits = hex() + hex() + hex() + hex()
      const variant = '89ab'[word() % 4]
      return `${digits.slice(0, 8)}-${digits.slice(8, 12)}-4${digits.slice(13, 16)}-${variant}${digits.slice(17, 20)}-${digits.slice(20)}`
    },
  }
}
