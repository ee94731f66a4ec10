import { getOrCreate } from '../../basics/once'
import { escapeXml, percentDecode } from '../../basics/text'
import { isDistinctive } from './rules'
import type { Span } from './span'

// No distinctive value is shorter.
const KEY_LENGTH = 6
const LONG_ENOUGH_ANYWHERE = 12
const WORD = /[A-Za-z\d]/

// Its last letter is no part of the word behind it.
const AN_ESCAPE = /(\\[nrt]|%[\dA-F]{2})$/

const quoted = (text: string): string => JSON.stringify(text).slice(1, -1)

/** The ways in which a value is written in URLs, JSON and XML, and in JSON that a report quotes. */
export function spellingsOf(value: string, shortest: number = KEY_LENGTH): string[] {
  const [inJson, whole] = [quoted(value), value.replace(/\p{Cs}/gu, '')]
  const inForm = String(new URLSearchParams({ '': value })).slice(1)
  const others = [
    inJson,
    quoted(inJson),
    inJson.replaceAll('/', '\\/'),
    escapeXml(value),
    encodeURIComponent(whole),
    inForm,
  ]
  return [...new Set([value, ...others, percentDecode(value)])].filter(({ length }) => length >= shortest)
}

/** Values that have been seen as secrets. The time to find them in a text does not grow with their number. */
export class KnownValues {
  readonly #values = new Set<string>()
  /** Tokens of one service begin alike, so they are filed by their ends and then by length. */
  readonly #byEnd = new Map<string, Map<number, Map<string, Pick<Span, 'name' | 'value'>>>>()

  /** Says whether it is new, and can be looked for. */
  add({ name, value }: Pick<Span, 'name' | 'value'>): boolean {
    if (this.#values.has(value) || !isDistinctive(value)) return false
    this.#values.add(value)
    for (const spelling of spellingsOf(value)) {
      const byLength = getOrCreate(this.#byEnd, spelling.slice(-KEY_LENGTH), () => new Map())
      getOrCreate(byLength, spelling.length, () => new Map()).set(spelling, { name, value })
    }
    return true
  }

  has(value: string): boolean {
    return this.#values.has(value)
  }

  findIn(text: string): Span[] {
    const spans: Span[] = []
    for (let end = KEY_LENGTH; end <= text.length && this.#values.size > 0; end++) {
      const byLength = this.#byEnd.get(text.slice(end - KEY_LENGTH, end))
      if (!byLength) continue
      for (const [length, spellings] of byLength) {
        const start = end - length
        const known = start >= 0 && spellings.get(text.slice(start, end))
        if (!known) continue
        const before = text.slice(Math.max(0, start - 3), start)
        const isInAWord = (WORD.test(before.slice(-1)) && !AN_ESCAPE.test(before)) || WORD.test(text[end] ?? '')
        if (length >= LONG_ENOUGH_ANYWHERE || !isInAWord) spans.push({ ...known, start, end })
      }
    }
    return spans
  }
}
