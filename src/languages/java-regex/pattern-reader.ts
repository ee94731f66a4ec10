import { complement, intersection, range, union, type CaseFolding, type CharSet } from './char-set'
import { propertySet, shorthandSet } from './properties'

export const MAX_NESTING = 200
const CONTROL_ESCAPES: Record<string, number> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }

/** Reads the parts of a pattern that stand for one character: escapes and classes. */
export class PatternReader {
  protected position = 0
  protected flags: Set<string>
  protected readonly pattern: string

  constructor(
    private readonly original: string,
    flags: string,
  ) {
    this.flags = new Set(flags)
    // Java too rewrites \Q..\E into single escapes before it parses.
    this.pattern = original.replace(/\\Q([^]*?)(?:\\E|$)|\\[^]/g, (token, quoted?: string) =>
      quoted === undefined ? token : [...quoted].map((char) => `\\x{${char.codePointAt(0)!.toString(16)}}`).join(''),
    )
  }

  protected get folding(): CaseFolding {
    if (!this.flags.has('i')) return 'none'
    return this.flags.has('u') || this.flags.has('U') ? 'unicode' : 'ascii'
  }

  protected fail(cause: string): never {
    throw new Error(`Invalid regular expression ${this.original}: ${cause}`)
  }

  protected peek(): string | undefined {
    if (this.flags.has('x')) while (this.take(/[ \t-\r]+|#[^\n\r]*/y));
    const code = this.pattern.codePointAt(this.position)
    return code === undefined ? undefined : String.fromCodePoint(code)
  }

  protected eat(text: string): boolean {
    this.peek()
    if (!this.pattern.startsWith(text, this.position)) return false
    this.position += text.length
    return true
  }

  protected take(sticky: RegExp): RegExpExecArray | undefined {
    sticky.lastIndex = this.position
    const match = sticky.exec(this.pattern)
    if (match) this.position += match[0].length
    return match ?? undefined
  }

  /** One character, plain or escaped, as its code; or the set of an escape such as `\d`. */
  protected readCharacter(): number | CharSet {
    const char = this.peek() ?? this.fail('a "[" is never closed')
    this.position += char.length
    return char === '\\' ? this.#readEscape() : char.codePointAt(0)!
  }

  /** Reads on from just after a `[`. */
  protected readClass(depth: number = 0): CharSet {
    if (depth > MAX_NESTING) this.fail(`character classes nest deeper than ${MAX_NESTING}`)
    const negated = this.eat('^')
    const operands: CharSet[][] = [[]]
    for (let first = true; first || !this.eat(']'); first = false) {
      if (this.eat('&&')) operands.push([])
      else operands.at(-1)!.push(this.eat('[') ? this.readClass(depth + 1) : this.#readRange())
    }
    const sets = operands.filter((members) => members.length > 0).map(union)
    if (sets.length === 0) this.fail('a character class is empty')
    const set = sets.reduce(intersection)
    return negated ? complement(set) : set
  }

  #readRange(): CharSet {
    const low = this.readCharacter()
    if (typeof low !== 'number') return low
    const isRange = this.peek() === '-' && !/[[\]]/.test(this.pattern[this.position + 1] ?? ']')
    const high = isRange && this.eat('-') ? this.readCharacter() : low
    if (typeof high !== 'number' || high < low) this.fail('a character range runs backwards')
    return range(low, high, this.folding)
  }

  #readEscape(): number | CharSet {
    const code = this.#readNumericEscape()
    if (code !== undefined) return code <= 0x10ffff ? code : this.fail('a character code is too large')
    const char = this.take(/[^]/uy)?.[0] ?? this.fail('it ends in a backslash')
    if (!/[a-z\d]/i.test(char)) return char.codePointAt(0)!
    if (char in CONTROL_ESCAPES) return CONTROL_ESCAPES[char]!
    const letter = char.toLowerCase()
    if (!'dswhvp'.includes(letter)) this.fail(`\\${char} is not a supported escape here`)
    const set = letter === 'p' ? this.#readProperty() : shorthandSet(letter, this.flags.has('U'))
    return char === letter ? set : complement(set)
  }

  #readNumericEscape(): number | undefined {
    const pair = this.take(/u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y)
    if (pair) return String.fromCharCode(parseInt(pair[1]!, 16), parseInt(pair[2]!, 16)).codePointAt(0)
    const hex = this.take(/x([\da-fA-F]{2})|x\{([\da-fA-F]+)\}|u([\da-fA-F]{4})/y)
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3]!, 16)
    const octal = this.take(/0([0-3][0-7]{2}|[0-7]{1,2})/y)
    if (octal) return parseInt(octal[1]!, 8)
    const control = this.take(/c([^])/y)
    return control && control[1]!.charCodeAt(0) ^ 64
  }

  #readProperty(): CharSet {
    const match = this.take(/\{([^}]*)\}|([^{])/y) ?? this.fail('a "\\p{" is never closed')
    const name = match[1] ?? match[2]!
    return propertySet(name, this.flags) ?? this.fail(`\\p{${name}} is not a supported character property`)
  }
}
