import type { Mismatch } from '../../engine/check'

/** For a recorded request that differs in nothing but the values of some fields. */
export function adviceToIgnore(mismatches: readonly Mismatch[]): string | undefined {
  const names = mismatches.map(({ name }) => /^(?:query\.|form\.|json(?:.*)\.)(.+?)(?:\[\d+\])*$/.exec(name)?.[1])
  if (names.length === 0 || names.includes(undefined)) return undefined
  const list = [...new Set(names)].map((name) => `'${name}'`).join(', ')
  return `If that differs in each run, as a time or a random id does, set the option ignore: [${list}].`
}

/** For a route that may match and then give no answer. */
export function adviceIfDeclined(remedy: string): (mismatches: readonly Mismatch[]) => string | undefined {
  return (mismatches) => (mismatches.length === 0 ? `${remedy}, or add a mapping after this one.` : undefined)
}
