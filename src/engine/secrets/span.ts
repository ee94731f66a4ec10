import { looksRandom, type Verdict } from './rules'

/** Where a secret stands in a text. */
export interface Span {
  name: string
  /** With the escapes of its place undone. */
  value: string
  start: number
  end: number
  /** Set for a number in JSON. */
  isNumber?: boolean
}

export function spanOf(name: string, value: string, start: number): Span {
  return { name, value, start, end: start + value.length }
}

// Under the bare name `token`, these are what a parser or a wallet holds.
const NO_SECRET = /^[A-Z]{2,5}$/

export function isSecret(verdict: Verdict, name: string, value: string): boolean {
  if (value === '') return false
  if (verdict === 'secret') return !(/^token$/i.test(name) && NO_SECRET.test(value))
  return verdict === 'listed' || (verdict === 'suspect' && looksRandom(value))
}

/** Where spans overlap, the first wins, and of two that start together the longer. */
export function replaceSpans(text: string, spans: readonly Span[], replacement: (span: Span) => string): string {
  let result = ''
  let done = 0
  for (const span of spans.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (span.start >= done) result += text.slice(done, span.start) + replacement(span)
    done = Math.max(done, span.end)
  }
  return result + text.slice(done)
}
