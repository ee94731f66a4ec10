// A cut at a word is taken only if it keeps this much of the allowed length.
const WORD_CUT_MIN_SHARE = 0.75

/** `?truncate` (`mode` is empty), `?truncate_c` and `?truncate_w`. */
export function truncate(
  text: string,
  maxLength: number,
  mode: string,
  terminator: string = '[...]',
  terminatorLength: number = terminator.length,
): string {
  if (maxLength < 0 || terminatorLength < 0) throw new Error('The length cannot be negative')
  if (text.length <= maxLength) return text
  const isSpace = (index: number): boolean => /\s/.test(text[index] ?? '')
  const isWordEnd = (index: number): boolean => !isSpace(index) && (isSpace(index + 1) || index + 1 >= text.length)
  const removesDots = /^[.…]/.test(terminator)
  const backOver = (index: number): number => {
    while (index >= 0 && (isSpace(index) || (removesDots && /[.…]/.test(text[index]!)))) index--
    return index
  }

  const last = backOver(maxLength - terminatorLength - 1)
  if (last < 0) return terminator
  if (mode !== '_c') {
    const shortest = mode === '_w' ? 0 : Math.max(Math.ceil(maxLength * WORD_CUT_MIN_SHARE) - terminatorLength - 2, 0)
    for (let end = maxLength - terminatorLength - 2; end >= shortest; end--)
      if (isWordEnd(end)) return `${text.slice(0, end + 1)} ${terminator}`
    if (mode === '_w') return terminator
  }
  // After a whole word the terminator needs a space, and so one more place.
  const end = isWordEnd(last) && last === maxLength - terminatorLength - 1 ? backOver(last - 1) : last
  return end < 0 ? terminator : text.slice(0, end + 1) + (isWordEnd(end) ? ' ' : '') + terminator
}
