// No value that is looked for is shorter.
const PIECE = 6
const HASH_BITS = 26

/** A Bloom filter over the pieces of texts: it rules out most values that none of them holds, without reading them. */
export class TextFilter {
  #bits?: Uint8Array

  add(text: string): void {
    const bits = (this.#bits ??= new Uint8Array(2 ** HASH_BITS / 8))
    for (let start = 0; start + PIECE <= text.length; start++) {
      const hash = hashAt(text, start)
      bits[hash >>> 3]! |= 1 << (hash & 7)
    }
  }

  mayHold(value: string): boolean {
    for (let start = 0; start + PIECE <= value.length; start++) {
      const hash = hashAt(value, start)
      if (!((this.#bits?.[hash >>> 3] ?? 0) & (1 << (hash & 7)))) return false
    }
    return true
  }
}

function hashAt(text: string, start: number): number {
  let hash = 0
  for (let index = start; index < start + PIECE; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x9e3779b1)
  return hash >>> (32 - HASH_BITS)
}
