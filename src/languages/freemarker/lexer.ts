import { Scanner } from '../scanner'
import { ESCAPERS } from './escapes'
import type { Escaping } from './syntax'

const NAME = /(?:[\p{L}_$@]|\\[-.:])(?:[\p{L}\p{N}_$@]|\\[-.:])*/uy
const STRING = /(r?)(?:"((?:[^"\\]|\\[^])*)"|'((?:[^'\\]|\\[^])*)')/y
const RAW_STRING = /(r)(?:"([^"]*)"|'([^']*)')/y
const RESERVED = /^(true|false|in|as|using|gte?|lte?)$/
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', l: '<', g: '>', a: '&' }

/** The tokens inside a tag or an interpolation. */
export class Lexer extends Scanner {
  /** Whether tags are written `[#if]` instead of `<#if>`. */
  readonly isSquare: boolean = /^\s*\[#ftl\b/.test(this.source)

  /** The escaping in force at this place, which some built-ins depend on. */
  escaping: Escaping = { format: 'undefined', auto: true, rules: [] }

  override skipSpace(): this {
    this.take(/(?:\s+|[<[][#!]--[^]*?--[>\]])*/y)
    return this
  }

  /** Takes a token after any space, and leaves the space too if there is none. */
  token(sticky: RegExp): RegExpExecArray | undefined {
    const start = this.position
    const match = this.skipSpace().take(sticky)
    if (!match) this.position = start
    return match
  }

  /** Tries a token without taking it. */
  isNext(sticky: RegExp): boolean {
    const start = this.position
    const found = this.token(sticky) !== undefined
    this.position = start
    return found
  }

  require(text: string): void {
    this.skipSpace().expect(text)
  }

  optionalName(): string | undefined {
    const start = this.position
    const name = this.token(NAME)?.[0]
    if (name !== undefined && !RESERVED.test(name)) return name.replaceAll('\\', '')
    this.position = start
    return undefined
  }

  name(): string {
    return this.optionalName() ?? this.skipSpace().unexpected('a name')
  }

  /** After a dot, reserved words are names too. */
  memberName(): string {
    return this.token(NAME)?.[0].replaceAll('\\', '') ?? this.token(/\*\*?/y)?.[0] ?? this.unexpected('a name')
  }

  string(): { text: string; isRaw: boolean } | undefined {
    const match = this.token(RAW_STRING) ?? this.token(STRING)
    if (!match) return undefined
    const text = match[2] ?? match[3]!
    return match[1] ? { text, isRaw: true } : { text: this.#unescape(text), isRaw: false }
  }

  /** Takes the end of a tag, and says whether it closed itself. */
  tagEnd(): boolean {
    const end = this.token(this.isSquare ? /(\/?)\]/y : /(\/?)>/y) ?? this.skipSpace().unexpected('the end of the tag')
    return end[1] === '/'
  }

  get isAutoEscaping(): boolean {
    return this.escaping.auto && ESCAPERS[this.escaping.format] !== undefined
  }

  get isAtTagEnd(): boolean {
    return this.isNext(this.isSquare ? /\/?\]/y : /\/?>/y)
  }

  #unescape(text: string): string {
    return text.replace(/\\(?:x([\da-fA-F]{1,4})|([^]))/g, (_, code: string | undefined, char: string) => {
      if (code) return String.fromCharCode(parseInt(code, 16))
      return ESCAPES[char] ?? ('"\'\\{='.includes(char) ? char : this.fail(`"\\${char}" is no escape in a string`))
    })
  }
}

/** FreeMarker takes names in camel case too. */
export function snakeCase(name: string): string {
  return name.replace(/[A-Z]+/g, (capitals) => `_${capitals.toLowerCase()}`)
}
