import { nearest } from '../../basics/suggest'
import { Decimal } from '../java/decimal'
import { BUILT_IN_NAMES } from './built-ins'
import { ESCAPERS } from './escapes'
import { Lexer, snakeCase } from './lexer'
import { SPECIAL_VARIABLES } from './special-variables'
import type { Expression, ExpressionBody } from './syntax'

const OPERATOR_NAMES: Record<string, string> = {
  '=': '==',
  '&': '&&',
  '|': '||',
  and: '&&',
  ampamp: '&&',
  lt: '<',
  lte: '<=',
  gt: '>',
  gte: '>=',
}
const OR = /\|\|?/y
const AND = /&amp;&amp;|\\and\b|&(?![lg]t;)&?/y
const EQUALITY = /==?|!=/y
const RELATION_IN_TAG = /<=?|\\?[lg]te?\b|&[lg]t;=?/y
const RELATION = /[<>]=?|\\?[lg]te?\b|&[lg]t;=?/y
const STARTS_EXPRESSION = /(?!(?:in|as|using|gte?|lte?)\b)(?:[\p{L}\d_$@"'([{+-]|\.\p{L}|!(?!=))/uy
// These take their argument as a key too: ?string.currency, ?date["yyyy"].
const TAKES_KEY = /^(string|date|time|datetime)$/
// After any other built-in, parentheses call its result.
const TAKES_ARGUMENTS =
  /^(string|date|time|datetime|default|then|switch|item_cycle|contains|matches|replace|split|substring|join|chunk|map|filter|sort_by|url(_path)?|iso(_h|_ms?)?(_nz)?|(keep|remove|seq)_\w+|truncate\w*|\w*(_with|_pad|_while|index_of))$/

/** `inTag` says that a bare `>` ends the tag instead of comparing. */
export function parseExpression(lexer: Lexer, inTag: boolean): Expression {
  return lexer.nested(() => new ExpressionParser(lexer, inTag && !lexer.isSquare).or())
}

class ExpressionParser {
  constructor(
    private readonly lexer: Lexer,
    private readonly inTag: boolean,
  ) {}

  or(): Expression {
    const relation = (): Expression => this.#binary(this.inTag ? RELATION_IN_TAG : RELATION, () => this.#range(), 1)
    return this.#binary(OR, () => this.#binary(AND, () => this.#binary(EQUALITY, relation, 1)))
  }

  #node(at: number, body: ExpressionBody): Expression {
    return { ...body, at, end: this.lexer.position }
  }

  #binary(operators: RegExp, operand: () => Expression, most: number = 500): Expression {
    let left = operand()
    for (let count = 0; count < most; count++) {
      const token = this.lexer.token(operators)?.[0]
      if (token === undefined) break
      const word = token.replace(/\\|&(?=\w)|;/g, '').replace(/(?<=t)=/, 'e')
      left = this.#node(left.at, { kind: 'binary', operator: OPERATOR_NAMES[word] ?? word, left, right: operand() })
    }
    return left
  }

  #range(): Expression {
    const product = (): Expression =>
      this.#binary(this.lexer.isSquare ? /[*%](?!=)|\/(?![\]=])/y : /[*%](?!=)|\/(?![>=])/y, () => this.#unary())
    const sum = (): Expression => this.#binary(/\+(?![+=])|-(?![-=>])/y, product)
    const from = sum()
    const operator = this.lexer.token(/\.\.(?!\.)[<!*]?/y)?.[0]
    if (operator === undefined) return from
    const to = operator !== '..' || this.lexer.isNext(STARTS_EXPRESSION) ? sum() : undefined
    return this.#node(from.at, { kind: 'range', operator, from, to })
  }

  #unary(): Expression {
    const at = this.lexer.skipSpace().position
    const operator = this.lexer.take(/[-+!]/y)?.[0]
    if (operator && operator !== '!' && this.lexer.isNext(/[-+!]/y)) this.lexer.unexpected('a value after the sign')
    if (operator) return this.#node(at, { kind: 'unary', operator, operand: this.lexer.nested(() => this.#unary()) })
    let expression = this.#node(at, this.#primary())
    for (let count = 0, body = this.#suffix(expression); body; body = this.#suffix(expression)) {
      if (++count > 500) this.lexer.fail('The expression is too long')
      expression = this.#node(at, body)
    }
    return expression
  }

  #suffix(target: Expression): ExpressionBody | undefined {
    const { lexer } = this
    const key = this.#key()
    if (key) return { kind: 'index', target, key }
    if (lexer.token(/\(/y)) return { kind: 'call', target, args: this.#list(')') }
    if (lexer.token(/\?\?/y)) return { kind: 'exists', target }
    if (lexer.token(/\?/y)) return this.#builtIn(target)
    if (!lexer.token(/!(?!=)/y)) return undefined
    const startsNamedArgument = this.inTag && lexer.peek(/\s+[\w-]+\s*=(?!=)/y)
    const hasFallback = lexer.isNext(STARTS_EXPRESSION) && !startsNamedArgument
    return { kind: 'default', target, fallback: hasFallback ? parseExpression(lexer, this.inTag) : undefined }
  }

  #key(): Expression | undefined {
    const { lexer } = this
    if (lexer.token(/\.(?!\.)/y)) return this.#node(lexer.position, { kind: 'literal', value: lexer.memberName() })
    if (!lexer.token(/\[/y)) return undefined
    const key = parseExpression(lexer, false)
    lexer.require(']')
    return key
  }

  #builtIn(target: Expression): ExpressionBody {
    const at = this.lexer.position
    const name = snakeCase(this.lexer.memberName())
    if (!BUILT_IN_NAMES.has(name)) {
      const meant = nearest(name, BUILT_IN_NAMES)
      this.lexer.fail(`The built-in ?${name} is unknown or not supported${meant ? `; did you mean ?${meant}` : ''}`, at)
    }
    const { format } = this.lexer.escaping
    if (/^(no_)?esc$/.test(name) && !ESCAPERS[format])
      this.lexer.fail(`?${name} needs a markup output format, such as <#ftl output_format="HTML">`, at)
    if (/^(x?html|xml|rtf|web_safe)$/.test(name) && this.lexer.isAutoEscaping)
      this.lexer.fail(`?${name} would escape twice where auto-escaping is on`, at)
    if (!TAKES_ARGUMENTS.test(name)) return { kind: 'built-in', target, name, format }
    const key = TAKES_KEY.test(name) ? this.#key() : undefined
    return { kind: 'built-in', target, name, format, args: key ? [key] : this.lexer.token(/\(/y) && this.#list(')') }
  }

  #list(closing: string): Expression[] {
    const items: Expression[] = []
    while (!this.lexer.skipSpace().eat(closing)) {
      if (items.length > 0) this.lexer.eat(',')
      const at = this.lexer.position
      const parameter = this.lexer.token(/\(?\s*([\p{L}\w$]+)\s*\)?\s*-(?:>|&gt;)/uy)?.[1]
      const item = parseExpression(this.lexer, false)
      items.push(parameter ? this.#node(at, { kind: 'lambda', parameter, body: item }) : item)
    }
    return items
  }

  #primary(): ExpressionBody {
    const { lexer } = this
    const at = lexer.position
    const string = lexer.string()
    if (string)
      return string.isRaw || !/[$#]\{/.test(lexer.source.slice(at, lexer.position))
        ? { kind: 'literal', value: string.text }
        : this.#interpolated(string.text, at)
    const number = lexer.take(/\d+(?:\.\d+)?/y)?.[0]
    if (number) return { kind: 'literal', value: number.includes('.') ? Decimal.parse(number)! : BigInt(number) }
    const name = lexer.optionalName()
    if (name !== undefined) return { kind: 'variable', name }
    if (lexer.peek(/true|false/y)) return { kind: 'literal', value: lexer.take(/true|false/y)![0] === 'true' }
    if (lexer.eat('[')) return { kind: 'sequence', items: this.#list(']') }
    if (lexer.eat('{')) return this.#hash()
    if (lexer.eat('.')) {
      const special = snakeCase(lexer.name())
      if (special === 'output_format') return { kind: 'literal', value: lexer.escaping.format }
      if (special === 'auto_esc') return { kind: 'literal', value: lexer.isAutoEscaping }
      return Object.hasOwn(SPECIAL_VARIABLES, special)
        ? { kind: 'special', name: special }
        : lexer.fail(`.${special} is unknown or not supported`, at)
    }
    if (!lexer.eat('(')) lexer.unexpected('an expression')
    const inner = parseExpression(lexer, false)
    lexer.require(')')
    return { kind: 'group', inner }
  }

  #hash(): ExpressionBody {
    const { lexer } = this
    const entries: [Expression, Expression][] = []
    while (!lexer.skipSpace().eat('}')) {
      if (entries.length > 0) lexer.require(',')
      const key = parseExpression(lexer, false)
      if (key.kind === 'literal' && typeof key.value !== 'string') lexer.fail('A key must be a string', key.at)
      if (!lexer.token(/[:,]/y)) lexer.unexpected('":"')
      entries.push([key, parseExpression(lexer, false)])
    }
    return { kind: 'hash', entries }
  }

  #interpolated(text: string, at: number): ExpressionBody {
    // Padded, so that offsets in the string are near enough to offsets in the template.
    const inner = new Lexer(this.lexer.source.slice(0, at + 1).replace(/[^\n]/g, ' ') + text)
    inner.position = at + 1
    inner.escaping = this.lexer.escaping
    const parts: Expression[] = []
    while (!inner.atEnd) {
      const plain = inner.take(/(?:(?![$#]\{)[^])+/y)?.[0]
      parts.push(
        plain === undefined ? this.#interpolation(inner, at) : this.#node(at, { kind: 'literal', value: plain }),
      )
    }
    return { kind: 'string', parts }
  }

  #interpolation(inner: Lexer, at: number): Expression {
    const isNumeric = inner.take(/[$#]\{/y)![0] === '#{'
    const target = parseExpression(inner, false)
    const args = isNumeric && [this.#node(at, { kind: 'literal', value: readNumberPattern(inner) })]
    inner.require('}')
    return args
      ? this.#node(at, { kind: 'built-in', target, name: 'string', args, format: inner.escaping.format })
      : target
  }
}

/** The pattern for `#{x; m1M3}`, where m and M are the least and the most decimal places. */
export function readNumberPattern(lexer: Lexer): string {
  const format = lexer.token(/;\s*((?:[mM]\d\d?)+)/y)?.[1] ?? 'M50'
  const least = Number(/m(\d+)/.exec(format)?.[1] ?? 0)
  const most = Number(/M(\d+)/.exec(format)?.[1] ?? least)
  return most === 0 ? '0' : `0.${'0'.repeat(least).padEnd(most, '#')}`
}
