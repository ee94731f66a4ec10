import { remembering } from '../../basics/once'
import { translate, type Translation } from './translate'

export interface RegexMatch {
  index: number
  /** By Java's numbering, with the whole match first. */
  groups: (string | undefined)[]
}

const SPECIAL = /[\\^$.|?*+()[{]/

/** A `java.util.regex` pattern. The constructor throws where Java's would. */
export class JavaRegex {
  /** Set when the pattern has no special character, and so matches this text alone. */
  readonly literal?: string
  #translation?: Translation
  #whole?: RegExp
  #search?: RegExp

  /** `flags` are the letters of an inline flag group, such as `is`. */
  constructor(
    readonly pattern: string,
    private readonly flags: string = '',
  ) {
    if (!SPECIAL.test(pattern) && !/[ix]/.test(flags)) this.literal = pattern
    else this.#whole = this.#compile((source) => `^(?:${source})$`, '')
  }

  static quote(text: string): string {
    return text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&')
  }

  get groupCount(): number {
    return this.#translated.groupIndexes.length - 1
  }

  /** Whether the whole of `text` matches. */
  matches(text: string): boolean {
    return this.#whole ? this.#whole.test(text) : text === this.literal
  }

  matchWhole(text: string): RegexMatch | undefined {
    const match = (this.#whole ?? this.#compile((source) => `^(?:${source})$`, '')).exec(text)
    return match ? this.#toMatch(match) : undefined
  }

  /** What its named groups take in a whole match of `text`. */
  namedGroups(text: string): [name: string, value: string][] | undefined {
    const groups = this.matchWhole(text)?.groups
    return (
      groups &&
      [...this.#translated.groupNames].flatMap(([name, number]): [string, string][] =>
        groups[number] === undefined ? [] : [[name, groups[number]]],
      )
    )
  }

  isFoundIn(text: string): boolean {
    return this.literal === undefined ? this.find(text) !== undefined : text.includes(this.literal)
  }

  find(text: string): RegexMatch | undefined {
    for (const match of this.findAll(text)) return match
    return undefined
  }

  *findAll(text: string): Generator<RegexMatch> {
    for (const match of text.matchAll((this.#search ??= this.#compile((source) => source, 'g'))))
      yield this.#toMatch(match)
  }

  /** `replacement` is in Java's syntax: `$1`, `${name}`, and a backslash to escape. */
  replace(text: string, replacement: string, times: number = Infinity): string {
    let result = ''
    let end = 0
    for (const match of this.findAll(text)) {
      if (times-- <= 0) break
      result += text.slice(end, match.index) + this.#expand(replacement, match)
      end = match.index + match.groups[0]!.length
    }
    return result + text.slice(end)
  }

  /** As `String.split`: with a `limit` of 0, empty pieces at the end are dropped. */
  split(text: string, limit: number = 0): string[] {
    const pieces: string[] = []
    let end = 0
    for (const { index, groups } of this.findAll(text)) {
      if (limit > 0 && pieces.length === limit - 1) break
      if (index === 0 && groups[0] === '') continue
      pieces.push(text.slice(end, index))
      end = index + groups[0]!.length
    }
    if (pieces.length === 0) return [text]
    pieces.push(text.slice(end))
    if (limit === 0) while (pieces.at(-1) === '') pieces.pop()
    return pieces
  }

  /** The text that every whole match starts with. It may be shorter than it could be. */
  get prefix(): string {
    if (this.literal !== undefined) return this.literal
    if (this.flags !== '' || this.#translated.hasTopLevelAlternatives) return ''
    const run = /^\^?((?:(?:[^\\^$.|?*+()[{]|\\[^\p{L}\d])(?![?*{]|\\Q))*)/u.exec(this.pattern)![1]!
    return run.replace(/\\(.)/gu, '$1')
  }

  get #translated(): Translation {
    return (this.#translation ??= translate(this.pattern, this.flags))
  }

  #compile(wrap: (source: string) => string, flags: string): RegExp {
    return new RegExp(wrap(this.#translated.source), this.#translated.flags + flags)
  }

  #toMatch(match: RegExpMatchArray): RegexMatch {
    return { index: match.index!, groups: this.#translated.groupIndexes.map((index) => match[index]) }
  }

  #expand(replacement: string, { groups }: RegexMatch): string {
    return replacement.replace(
      /\\([^]?)|\$(?:\{(\w+)\}|(\d*))/g,
      (token, escaped?: string, name?: string, digits: string = '') => {
        if (escaped) return escaped
        // Digits count only as far as they still name a group.
        while (digits.length > 1 && Number(digits) >= groups.length) digits = digits.slice(0, -1)
        const number = name ? this.#translated.groupNames.get(name) : digits ? Number(digits) : undefined
        if (number === undefined || number >= groups.length)
          throw new Error(
            `"${token}" in the replacement names no group; write \\$ for a dollar and \\\\ for a backslash`,
          )
        return (groups[number] ?? '') + (name ? '' : token.slice(1 + digits.length))
      },
    )
  }
}

/** For a pattern that a template gives on each call. */
export const regexOf: (pattern: string) => JavaRegex = remembering((pattern) => new JavaRegex(pattern))
