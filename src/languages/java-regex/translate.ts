import { escapeChar, patternOf, range } from './char-set'
import { MAX_NESTING, PatternReader } from './pattern-reader'
import { shorthandSet } from './properties'

export interface Translation {
  source: string
  flags: string
  /** JavaScript's index of each Java group. They differ because an atomic group needs a group of its own. */
  groupIndexes: number[]
  groupNames: Map<string, number>
  hasTopLevelAlternatives: boolean
}

const LINE_END = '[\\n\\r\\x85\\u2028\\u2029]'
const NOT_INSIDE_CRLF = '(?!(?<=\\r)\\n)'

export function translate(pattern: string, flags: string): Translation {
  return new Translator(pattern, flags).run()
}

class Translator extends PatternReader {
  readonly #groupNames = new Map<string, number>()
  #groups = 0
  #atomicGroups = 0
  #depth = 0
  #lookbehinds = 0
  #hasTopLevelAlternatives = false
  #hasFoldedReference = false
  #hasExactCase = false

  run(): Translation {
    const body = this.#alternatives()
    if (this.peek() !== undefined) this.fail('a ")" closes nothing')
    if (this.#hasFoldedReference && this.#hasExactCase)
      this.fail('a back reference that ignores case is supported only where the whole pattern does')
    // Every group is named in the output, so no number shifts when one is wrapped around others.
    const names = [...body.matchAll(/\(\?<([ga]\d+)>/g)].map(([, name]) => name)
    return {
      source: body.replace(/\\k<g(\d+)>/g, (reference, number) => (Number(number) > this.#groups ? '[]' : reference)),
      flags: this.#hasFoldedReference ? 'ui' : 'u',
      groupIndexes: Array.from({ length: this.#groups + 1 }, (_, number) => names.indexOf(`g${number}`) + 1),
      groupNames: this.#groupNames,
      hasTopLevelAlternatives: this.#hasTopLevelAlternatives,
    }
  }

  #alternatives(): string {
    let source = ''
    for (let char = this.peek(); char !== undefined && char !== ')'; char = this.peek()) {
      if (this.eat('|')) {
        this.#hasTopLevelAlternatives ||= this.#depth === 0
        source += '|'
      } else if (!this.#readFlagSwitch()) source += this.#quantified(this.#atom(char))
    }
    return source
  }

  #readFlagSwitch(): boolean {
    const match = this.take(/\(\?([idmsuxU]*)(?:-([idmsuxU]*))?\)/y)
    if (match) this.#switchFlags(match)
    return match !== undefined
  }

  #switchFlags([, on = '', off = '']: RegExpExecArray): void {
    this.flags = new Set([...this.flags, ...on].filter((flag) => !off.includes(flag)))
  }

  #quantified(atom: string): string {
    const next = this.peek()
    const quantifier = this.take(/[*+?]|\{(\d+)(?:,(\d*))?\}/y)
    if (!quantifier) return next === '{' ? this.fail('a "{" starts no repetition; write \\{ for the character') : atom
    if (quantifier[2] && Number(quantifier[2]) < Number(quantifier[1])) this.fail('a repetition range runs backwards')
    const repeated = `(?:${atom})${quantifier[0]}`
    return this.eat('+') ? this.#atomic(repeated) : this.eat('?') ? `${repeated}?` : repeated
  }

  #atomic(source: string): string {
    // JavaScript matches a lookbehind from right to left, where this trick does not hold.
    if (this.#lookbehinds > 0) return `(?:${source})`
    const name = `a${++this.#atomicGroups}`
    return `(?:(?=(?<${name}>${source}))\\k<${name}>)`
  }

  #atom(char: string): string {
    // Java reads a repetition with nothing before it as one of the empty text.
    if (char === '{') return ''
    if ('*+?'.includes(char)) this.fail(`a "${char}" has nothing to repeat; write \\${char} for the character`)
    if (this.eat('(')) return this.#group()
    if (this.eat('.')) return this.flags.has('s') ? '[^]' : this.flags.has('d') ? '[^\\n]' : `[^${LINE_END.slice(1)}`
    if (this.eat('^')) return this.#lineStart()
    if (this.eat('$')) return this.#lineEnd(this.flags.has('m'))
    const special = char === '\\' ? (this.#anchor() ?? this.#reference()) : undefined
    if (special !== undefined) return special

    const set = this.eat('[') ? this.readClass() : this.readCharacter()
    const isCased = typeof set === 'number' ? /\p{Cased}/u.test(String.fromCodePoint(set)) : char === '['
    this.#hasExactCase ||= isCased && this.folding === 'none'
    if (typeof set !== 'number') return patternOf(set)
    return this.folding === 'none' ? escapeChar(set) : patternOf(range(set, set, this.folding))
  }

  #group(): string {
    if (++this.#depth > MAX_NESTING) this.fail(`groups nest deeper than ${MAX_NESTING}`)
    const outerFlags = this.flags
    const scopedFlags = this.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?:/y)
    if (scopedFlags) this.#switchFlags(scopedFlags)
    const opening = scopedFlags ? '?:' : (this.take(/\?(?:<?[=!]|>)/y)?.[0] ?? this.#capture())
    const isLookbehind = Number(/^\?<[=!]/.test(opening))

    this.#lookbehinds += isLookbehind
    const body = this.#alternatives()
    this.#lookbehinds -= isLookbehind
    if (!this.eat(')')) this.fail('a "(" is never closed')
    this.flags = outerFlags
    this.#depth--
    return opening === '?>' ? this.#atomic(body) : `(${opening}${body})`
  }

  #capture(): string {
    const name = this.take(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1]
    if (this.eat('?<')) this.fail('a group name may hold only letters and digits')
    if (name === undefined && this.eat('?')) this.fail('"(?" starts no known kind of group')
    if (name !== undefined && this.#groupNames.has(name)) this.fail(`two groups are named ${name}`)
    this.#groups++
    if (name !== undefined) this.#groupNames.set(name, this.#groups)
    return `?<g${this.#groups}>`
  }

  #reference(): string | undefined {
    const name = this.take(/\\k<(\w+)>/y)?.[1]
    let number = name === undefined ? Number(this.take(/\\([1-9])/y)?.[1]) : this.#groupNames.get(name)
    if (number === undefined) this.fail(`no group is named ${name}`)
    if (Number.isNaN(number)) return undefined
    // Further digits belong to the number only while it still names a group.
    if (name === undefined)
      while (number * 10 + parseInt(this.pattern[this.position] ?? '') <= this.#groups)
        number = number * 10 + Number(this.pattern[this.position++])
    this.#hasFoldedReference ||= this.folding !== 'none'
    return `\\k<g${number}>`
  }

  #anchor(): string | undefined {
    const letter = this.take(/\\([AzZbBR])/y)?.[1]
    // Up to Java 18 a boundary counts all letters as word characters, although \w does not.
    const word = this.flags.has('U') ? patternOf(shorthandSet('w', true)) : '[\\p{L}\\p{Nd}\\p{Mn}_]'
    switch (letter) {
      case 'A':
        return '^'
      case 'z':
        return '$'
      case 'Z':
        return this.#lineEnd(false)
      case 'b':
        return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`
      case 'B':
        return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`
      case 'R':
        return `(?:\\r\\n|${patternOf(shorthandSet('v', false))})`
    }
    return undefined
  }

  #lineStart(): string {
    if (!this.flags.has('m')) return '^'
    return this.flags.has('d') ? '(?:(?<=^|\\n)(?!$))' : `(?:(?<=^|${LINE_END})${NOT_INSIDE_CRLF}(?!$))`
  }

  #lineEnd(anyLine: boolean): string {
    if (this.flags.has('d')) return anyLine ? '(?=\\n|$)' : '(?=\\n?$)'
    return `(?:${NOT_INSIDE_CRLF}${anyLine ? `(?=${LINE_END}|$)` : `(?=(?:\\r\\n|${LINE_END})?$)`})`
  }
}
