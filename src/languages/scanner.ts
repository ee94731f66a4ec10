import { SourceError } from '../basics/position'

const MAX_NESTING = 200

/** A place in a source text, for hand-written parsers. */
export class Scanner {
  position = 0
  #depth = 0

  constructor(readonly source: string) {}

  get atEnd(): boolean {
    return this.position >= this.source.length
  }

  sees(text: string): boolean {
    return this.source.startsWith(text, this.position)
  }

  eat(text: string): boolean {
    const found = this.sees(text)
    if (found) this.position += text.length
    return found
  }

  /** Tries a regex with the flag `y` here, without moving on. */
  peek(sticky: RegExp): RegExpExecArray | undefined {
    sticky.lastIndex = this.position
    return sticky.exec(this.source) ?? undefined
  }

  take(sticky: RegExp): RegExpExecArray | undefined {
    const match = this.peek(sticky)
    if (match) this.position += match[0].length
    return match
  }

  skipSpace(): this {
    this.take(/\s*/y)
    return this
  }

  expect(text: string): void {
    if (!this.eat(text)) this.unexpected(`"${text}"`)
  }

  /** Runs a recursive rule, and refuses nesting that would overflow the stack. */
  nested<T>(parse: () => T): T {
    if (++this.#depth > MAX_NESTING) this.fail(`Nested deeper than ${MAX_NESTING}`)
    const result = parse()
    this.#depth--
    return result
  }

  unexpected(expected: string): never {
    const found = this.atEnd ? 'the end' : JSON.stringify(this.source.slice(this.position, this.position + 12))
    return this.fail(`Expected ${expected}, found ${found}`)
  }

  fail(cause: string, position: number = this.position): never {
    throw new SourceError(cause, this.source, position)
  }
}
