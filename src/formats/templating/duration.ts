const UNITS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
  y: 31_536_000_000,
}

/** Milliseconds from `250`, `2s` or `-1.5d`. */
export function parseDuration(text: string): number {
  const [, amount, unit = 'ms'] = /^\s*([+-]?(?:\d+\.?\d*|\.\d+))\s*(ms|[smhdwy])?\s*$/.exec(text) ?? []
  if (amount === undefined)
    throw new Error(`"${text}" is no duration: write a number and one of ${Object.keys(UNITS).join(', ')}`)
  return Number(amount) * UNITS[unit]!
}
