import type { Scanner } from '../scanner'
import type { Accessor, Expression, Node, Reference } from './syntax'

export const NAME = /[a-zA-Z_][\w-]*/y

const WORDS: Record<string, string> = { or: '||', and: '&&', eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' }
const PRECEDENCE = [/\|\||or\b/y, /&&|and\b/y, /[=!]=|(?:eq|ne)\b/y, /[<>]=?|[lg][te]\b/y, /\+|-(?![\d.])/y, /[*/%]/y]

export class ExpressionParser {
  constructor(
    private readonly scanner: Scanner,
    /** Parses the inside of a double-quoted string. */
    private readonly parseString: (source: string) => Node[],
  ) {}

  /** Gives `undefined`, and takes nothing, where the `$` is plain text. */
  reference(): Reference | undefined {
    const { scanner } = this
    const at = scanner.position
    const [, quiet, brace, name] = scanner.take(/\$(!?)(\{?)([a-zA-Z_][\w-]*)/y) ?? []
    if (name === undefined) return undefined
    const accessors: Accessor[] = []
    for (let accessor = this.#accessor(); accessor; accessor = this.#accessor()) accessors.push(accessor)
    if (brace) scanner.expect('}')
    return {
      kind: 'reference',
      name,
      accessors,
      isQuiet: quiet === '!',
      text: scanner.source.slice(at, scanner.position),
      at,
    }
  }

  expression(level: number = 0): Expression {
    const { scanner } = this
    const operators = PRECEDENCE[level]
    if (!operators) return scanner.nested(() => this.#unary())
    const start = scanner.skipSpace().position
    let left = this.expression(level + 1)
    for (let count = 0; count < 500; count++) {
      const leftText = scanner.source.slice(start, scanner.position).trim()
      const operator = scanner.skipSpace().take(operators)?.[0]
      if (operator === undefined) break
      const rightStart = scanner.position
      const right = this.expression(level + 1)
      left = {
        kind: 'binary',
        operator: WORDS[operator] ?? operator,
        left,
        right,
        texts: [leftText, scanner.source.slice(rightStart, scanner.position).trim()],
      }
    }
    return left
  }

  /** An argument or an item: anything but an operation. */
  value(): Expression {
    const { scanner } = this
    const reference = scanner.skipSpace().sees('$') && this.reference()
    if (reference) return reference
    const single = scanner.take(/'((?:[^']|'')*)'/y)?.[1]
    if (single !== undefined) return { kind: 'literal', value: single.replaceAll("''", "'") }
    const double = scanner.take(/"((?:[^"]|"")*)"/y)?.[1]
    if (double !== undefined)
      return { kind: 'string', body: this.parseString(unescapeUnicode(double.replaceAll('""', '"'))) }
    const number = scanner.take(/-?(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y)?.[0]
    if (number !== undefined)
      return { kind: 'literal', value: /^-?\d+$/.test(number) ? BigInt(number) : Number(number) }
    const truth = scanner.take(/(?:true|false)\b/y)?.[0]
    if (truth !== undefined) return { kind: 'literal', value: truth === 'true' }
    if (scanner.eat('[')) return scanner.nested(() => this.#listOrRange())
    if (scanner.eat('{')) return { kind: 'map', entries: this.#separated('}', () => this.#entry()) }
    return scanner.unexpected('a value')
  }

  #unary(): Expression {
    const { scanner } = this
    if (scanner.skipSpace().take(/!|not\b/y)) return { kind: 'not', operand: scanner.nested(() => this.#unary()) }
    if (!scanner.eat('(')) return this.value()
    const inner = this.expression()
    scanner.skipSpace().expect(')')
    return inner
  }

  #accessor(): Accessor | undefined {
    const { scanner } = this
    if (scanner.eat('[')) {
      const index = scanner.nested(() => this.value())
      scanner.skipSpace().expect(']')
      return { index }
    }
    const name = scanner.take(/\.([a-zA-Z_][\w-]*)/y)?.[1]
    if (name === undefined) return undefined
    return scanner.eat('(') ? { method: name, args: this.#separated(')', () => this.value()) } : { property: name }
  }

  #listOrRange(): Expression {
    const { scanner } = this
    if (scanner.skipSpace().eat(']')) return { kind: 'list', items: [] }
    const first = this.value()
    if (scanner.skipSpace().eat('..')) {
      const to = this.value()
      if ([first, to].some((end) => end.kind === 'literal' && typeof end.value !== 'bigint'))
        scanner.fail('A range needs whole numbers')
      scanner.skipSpace().expect(']')
      return { kind: 'range', from: first, to }
    }
    return { kind: 'list', items: this.#separated(']', () => this.value(), [first]) }
  }

  #entry(): [Expression, Expression] {
    const key = this.value()
    this.scanner.skipSpace().expect(':')
    return [key, this.value()]
  }

  #separated<T>(closing: string, readItem: () => T, items: T[] = []): T[] {
    while (!this.scanner.skipSpace().eat(closing)) {
      if (items.length > 0) this.scanner.expect(',')
      items.push(this.scanner.nested(readItem))
    }
    return items
  }
}

function unescapeUnicode(text: string): string {
  return text.replace(/\\u([\da-fA-F]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
}
