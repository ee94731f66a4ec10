import { regexOf } from '../pattern'

const TOKEN =
  /\[(?:\\.|[^\]\\])*\]|\\(?:u[\da-f]{4}|x[\da-f]{2}|p\{[^}]*\}|.)|\((?:\?(?:<?[=!]|<\w+>|:))?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gis
const QUANTIFIER = /^(?:([*+?])|\{(\d+)(,?)(\d*)\})/
const LONGEST = 4096
// The most readable come first.
const CHARACTERS = [
  ...'a1A',
  ...Array.from({ length: 0x250 }, (_, index) => String.fromCharCode(index + 32)),
  ...'\t\n\r',
]

/** `spare` is how many characters may still be added to the shortest text. `variant` chooses among letters and digits. */
type Writer = (budget: { spare: number; variant: number }) => string

/** A text of a length within bounds that a regex matches, if a simple walk of the regex finds one. */
export function textMatching(
  pattern: string,
  minLength: number,
  maxLength: number,
  variant: number,
): string | undefined {
  const write = compile(pattern.match(TOKEN) ?? [])
  for (let spare = 0; spare <= Math.min(minLength + 1, LONGEST); spare++) {
    const text = write({ spare, variant })
    if (text.length >= Math.max(minLength, 1) && text.length <= maxLength && matches(pattern, text)) return text
  }
  return undefined
}

/** A pattern in another language's syntax cannot be checked, and so lets all pass. */
export function matches(pattern: string, text: string): boolean {
  return regexOf(pattern)?.test(text) ?? true
}

/** Takes the first of each choice that is not empty, and repeats as little as the budget asks. */
function compile(tokens: readonly string[]): Writer {
  let at = 0
  const group = (): Writer => {
    const choices: Writer[][] = [[]]
    for (let token = tokens[at++]; token !== undefined && token !== ')'; token = tokens[at++]) {
      if (token === '|') choices.push([])
      else choices.at(-1)!.push(repeated(atom(token)))
    }
    return (budget) => choices.reduce((text, choice) => text || choice.map((write) => write(budget)).join(''), '')
  }
  const atom = (token: string): Writer => {
    if (token.startsWith('(')) {
      const inner = group()
      return /[=!]$/.test(token) ? (): string => '' : inner
    }
    const chars = charactersFor(token)
    return (budget) => {
      const char = chars[budget.variant % chars.length]!
      budget.variant = Math.floor(budget.variant / chars.length)
      return char
    }
  }
  const repeated = (write: Writer): Writer => {
    const [found, sign, from, comma, to] = QUANTIFIER.exec(tokens[at] ?? '') ?? []
    if (!found) return write
    at++
    const least = sign ? Number(sign === '+') : Math.min(Number(from), LONGEST)
    const most = sign === '?' ? 1 : sign || comma ? Number(to || Infinity) : least
    return (budget) => {
      let text = least === 0 ? '' : write(budget)
      for (let count = 1; count < least && text !== '' && text.length < LONGEST; count++)
        text += write({ spare: 0, variant: Math.floor(budget.variant / 10 ** (count - 1)) })
      for (let count = least; count < most && budget.spare > 0; count++) {
        const more = write({ spare: 0, variant: 0 })
        budget.spare -= more.length || 1
        text += more
      }
      return text
    }
  }
  return group()
}

function charactersFor(token: string): string[] {
  if (/^([$^]|\\[bB])$/.test(token)) return ['']
  if (!/^[[\\.]/.test(token)) return [token]
  const isIn = (char: string): boolean => matches(`^${token}$`, char)
  return [...new Set([CHARACTERS.find(isIn) ?? '', ...[...'123456789bcdefghBCDEFGH'].filter(isIn)])]
}
