/** A set of characters: the inside of a JavaScript class where that can say it, else a pattern for one character. */
export type CharSet = { inside: string } | { pattern: string }

export function patternOf(set: CharSet): string {
  return 'inside' in set ? `[${set.inside}]` : set.pattern
}

export function union(sets: readonly CharSet[]): CharSet {
  if (sets.every((set) => 'inside' in set)) return { inside: sets.map((set) => set.inside).join('') }
  // The lookahead keeps overlapping alternatives from being tried again on backtracking.
  return { pattern: `(?:(?=${sets.map(patternOf).join('|')})[^])` }
}

export function intersection(left: CharSet, right: CharSet): CharSet {
  return { pattern: `(?:(?=${patternOf(left)})${patternOf(right)})` }
}

export function complement(set: CharSet): CharSet {
  return { pattern: 'inside' in set ? `[^${set.inside}]` : `(?:(?!${set.pattern})[^])` }
}

export function escapeChar(code: number): string {
  const char = String.fromCodePoint(code)
  return /\w/.test(char) ? char : `\\u{${code.toString(16)}}`
}

export type CaseFolding = 'none' | 'ascii' | 'unicode'

const LAST_CASED_LETTER = 0x1e943

/** The characters from `low` to `high`, and their other cases. JavaScript's own flag cannot be set for a part. */
export function range(low: number, high: number, folding: CaseFolding): { inside: string } {
  let inside = low === high ? escapeChar(low) : `${escapeChar(low)}-${escapeChar(high)}`
  const last = Math.min(high, { none: -1, ascii: 0x7f, unicode: LAST_CASED_LETTER }[folding])
  for (let code = low; code <= last; code++) {
    const char = String.fromCodePoint(code)
    for (const other of new Set([char.toLowerCase(), char.toUpperCase()])) {
      const otherCode = other.codePointAt(0)!
      if ([...other].length === 1 && (otherCode < low || otherCode > high)) inside += escapeChar(otherCode)
    }
  }
  return { inside }
}
