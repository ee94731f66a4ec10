import { own } from '../../basics/json'
import { DIRECTIVES, parseInvocation, type BlockParser, type Tag } from './directives'
import { ESCAPERS } from './escapes'
import { Lexer, snakeCase } from './lexer'
import { parseExpression, readNumberPattern } from './parse-expression'
import type { Definition, Element, ElementBody, Expression, Template } from './syntax'
import { stripWhitespace } from './whitespace'

export function parseTemplate(source: string, format: string = 'undefined'): Template {
  return new TemplateParser(new Lexer(source), format).parse()
}

class TemplateParser implements BlockParser {
  readonly definitions: Definition[] = []
  readonly enclosing: string[] = []
  readonly #text: RegExp
  readonly #tag: RegExp

  constructor(
    readonly lexer: Lexer,
    format: string,
  ) {
    this.lexer.escaping = { format, auto: true, rules: [] }
    const opening = lexer.isSquare ? '\\[' : '<'
    this.#tag = new RegExp(`${opening}(/?)(?:@|#([a-zA-Z_]+|--))`, 'y')
    this.#text = new RegExp(`[$#]\\{|${this.#tag.source}|$`, 'g')
  }

  parse(): Template {
    const strips = this.#header()
    const { format } = this.lexer.escaping
    const { source } = this.lexer
    const { body } = this.block('', [])
    stripWhitespace(body, source, strips)
    return { source, body, definitions: this.definitions, format }
  }

  expression(): Expression {
    return parseExpression(this.lexer, true)
  }

  outputFormat(name: Expression): string {
    const format = name.kind === 'literal' ? String(name.value) : ''
    return Object.hasOwn(ESCAPERS, format)
      ? format
      : this.lexer.fail(`The output format "${format}" is not supported`, name.at)
  }

  block(name: string, stops: readonly string[], at: number = 0): { body: Element[]; stop: Tag } {
    const { lexer } = this
    const body: Element[] = []
    this.enclosing.push(name)
    for (;;) {
      const start = lexer.position
      const tag = this.#peekTag()
      // A <#sep> may leave out its end tag, so any tag that is not its own to read ends it.
      const endsSeparator = name === 'sep' && tag !== undefined && (tag.name.startsWith('/') || tag.name === 'else')
      if (tag && (stops.includes(tag.name) || endsSeparator)) {
        if (stops.includes(tag.name)) lexer.position = tag.end
        this.enclosing.pop()
        return { body, stop: tag }
      }
      if (lexer.atEnd)
        return name === ''
          ? { body, stop: { name, at, end: at } }
          : lexer.fail(`<${name.replace(/^(?!@)/, '#')}> is never closed`, at)
      const element = tag ? lexer.nested(() => this.#directive(tag)) : this.#content()
      body.push({ ...element, at: start, end: lexer.position })
    }
  }

  #peekTag(): Tag | undefined {
    const match = this.lexer.peek(this.#tag)
    if (!match) return undefined
    const at = this.lexer.position
    return {
      name: match[1] + (match[2]?.replace(/(?<!^)[A-Z]/g, (capital) => capital.toLowerCase()) ?? '@'),
      at,
      end: at + match[0].length,
    }
  }

  #directive(tag: Tag): ElementBody {
    this.lexer.position = tag.end
    if (tag.name === '@') return parseInvocation(this, tag)
    const parse = own(DIRECTIVES, tag.name)
    if (parse) return parse(this, tag)
    const isStray = /^(\/|else|case|default|recover)/.test(tag.name)
    return this.lexer.fail(
      isStray
        ? `The tag "${tag.name}" belongs to no open directive`
        : `The directive <#${tag.name}> is unknown or not supported`,
      tag.at,
    )
  }

  #content(): ElementBody {
    const { lexer } = this
    const { escaping } = lexer
    const opening = lexer.take(/[$#]\{/y)?.[0]
    if (opening === undefined) {
      const start = (this.#text.lastIndex = lexer.position)
      lexer.position = this.#text.exec(lexer.source)!.index
      return { kind: 'text', text: lexer.source.slice(start, lexer.position) }
    }
    const value = parseExpression(lexer, false)
    const numberPattern = opening === '#{' ? readNumberPattern(lexer) : undefined
    lexer.require('}')
    return { kind: 'print', value, escaping, numberPattern }
  }

  /** Reads `<#ftl>`, and says whether white space is to be stripped. */
  #header(): boolean {
    const { lexer } = this
    if (!lexer.take(/\s*[<[]#ftl\b/y)) return true
    let strips = true
    while (!lexer.isAtTagEnd) {
      const name = snakeCase(lexer.name())
      lexer.require('=')
      const value = this.expression()
      const isOn = value.kind === 'literal' && String(value.value) === 'true'
      if (name === 'strip_whitespace') strips = isOn
      else if (name === 'output_format') this.lexer.escaping.format = this.outputFormat(value)
      else if (name === 'auto_esc') this.lexer.escaping.auto = isOn
      else if (!/^(encoding|attributes|strict_syntax)$/.test(name))
        lexer.fail(`The <#ftl> parameter ${name} is unknown or not supported`)
    }
    lexer.tagEnd()
    lexer.take(/[ \t]*(?:\r\n?|\n)/y)
    return strips
  }
}
