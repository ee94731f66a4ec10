import { distance } from 'fastest-levenshtein'

/** From 0 for equal texts to 1 for texts with nothing in common. */
export function dissimilarity(left: string, right: string): number {
  const [a, b] = [left.slice(0, 200), right.slice(0, 200)]
  return distance(a, b) / Math.max(a.length, b.length, 1)
}

export function nearest(word: string, known: Iterable<string>): string | undefined {
  const ranked = [...known].map((name) => ({ name, gap: dissimilarity(word.toLowerCase(), name.toLowerCase()) }))
  return ranked.filter(({ gap }) => gap <= 0.5).sort((a, b) => a.gap - b.gap)[0]?.name
}

/** Names the known word that was probably meant, or else all of them. */
export function suggest(word: string, known: readonly string[]): string | undefined {
  const meant = nearest(word, known)
  if (meant !== undefined) return `Did you mean "${meant}"?`
  return known.length > 0 ? `Expected one of: ${known.join(', ')}.` : undefined
}
