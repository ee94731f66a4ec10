import { Scanner } from '../scanner'
import { ExpressionParser, NAME } from './parse-expression'
import type { Expression, Macro, Node, Reference } from './syntax'

const DIRECTIVE = /#(?:\{(\w+)\}|(@?[a-zA-Z_]\w*))/y
const BUILT_IN = /^(set|if|elseif|else|end|foreach|macro|define|evaluate|break|stop|include|parse|literal)$/
// Velocity drops the rest of a directive's line if that is blank.
const LINE_END = /[ \t]*(?:\r\n?|\n)/y

/** Parses a template. The macros that it defines are added to `macros`. */
export function parseTemplate(source: string, macros: Map<string, Macro>): Node[] {
  return new TemplateParser(new Scanner(source), macros).block('', [], 0).body
}

class TemplateParser {
  readonly #expressions: ExpressionParser

  constructor(
    private readonly scanner: Scanner,
    private readonly macros: Map<string, Macro>,
  ) {
    this.#expressions = new ExpressionParser(scanner, (source) => scanner.nested(() => parseTemplate(source, macros)))
  }

  block(opener: string, stops: readonly string[], at: number): { body: Node[]; stop?: string } {
    const { scanner } = this
    const body: Node[] = []
    while (!scanner.atEnd) {
      const start = scanner.position
      const backslashes = scanner.take(/\\*/y)![0].length
      const reference = this.#expressions.reference()
      if (reference) {
        body.push({ kind: 'print', reference, backslashes })
        continue
      }
      const [written = '', braced, plain] = scanner.take(DIRECTIVE) ?? []
      const name = braced ?? plain
      const isKnown = name !== undefined && (BUILT_IN.test(name) || this.macros.has(name))
      if (backslashes > 0) body.push({ kind: 'text', text: '\\'.repeat(isKnown ? backslashes >> 1 : backslashes) })
      if (name === undefined) body.push(...(backslashes > 0 ? [] : this.#text(body)))
      else if (backslashes % 2 === 1) body.push({ kind: 'text', text: written })
      else if (stops.includes(name)) return { body, stop: name }
      else body.push(...scanner.nested(() => this.#directive(name, start + backslashes)))
    }
    return opener ? scanner.fail(`#${opener} has no #end`, at) : { body }
  }

  #text(before: readonly Node[]): Node[] {
    const { scanner } = this
    if (scanner.take(/##[^\r\n]*(?:\r\n?|\n)?|#\*[^]*?(?:\*#|$)/y)) {
      scanner.take(/[ \t]+(?=#(?:set|\{set\}) *\()/y)
      return []
    }
    // One backslash between $ and ! is dropped, and what follows is text.
    const escapedQuiet = scanner.take(/\$\\(\\*!)/y)?.[1]
    if (escapedQuiet) return [{ kind: 'text', text: `$${escapedQuiet}` }]
    const verbatim = scanner.take(/#\[\[([^]*?)\]\]#/y)?.[1]
    if (verbatim === undefined && scanner.sees('#[[')) scanner.fail('#[[ has no ]]#')
    const text = verbatim ?? scanner.take(/[^][^$#\\]*/y)![0]
    // Velocity's lexer takes the spaces in front of #set as part of it, unless they belong to a longer text.
    const isIndentOfSet =
      verbatim === undefined &&
      /^[ \t]+$/.test(text) &&
      before.at(-1)?.kind !== 'text' &&
      scanner.peek(/#(?:set|\{set\}) *\(/y)
    return isIndentOfSet ? [] : [{ kind: 'text', text }]
  }

  #directive(name: string, at: number): Node[] {
    const { scanner } = this
    switch (name) {
      case 'set':
        return [this.#inParentheses(() => this.#assignment())]
      case 'if':
        return [this.#conditional(at)]
      case 'foreach':
        return [{ kind: 'foreach', at, ...this.#inParentheses(() => this.#loopHeader()), body: this.#body(name, at) }]
      case 'define':
        return [{ kind: 'define', name: this.#inParentheses(() => this.#reference()).name, body: this.#body(name, at) }]
      case 'evaluate':
        return [{ kind: 'evaluate', source: this.#inParentheses(() => this.#expressions.value()) }]
      case 'macro':
        this.#macro(at)
        return []
      case 'break':
      case 'stop':
        if (scanner.peek(/[ \t]*\(/y) && this.#arguments().length > 0 && name === 'break')
          scanner.fail('#break with a scope is not supported', at)
        return [{ kind: name }]
    }
    if (BUILT_IN.test(name))
      scanner.fail(/^(else|end)/.test(name) ? `#${name} belongs to no open directive` : `#${name} is not supported`, at)
    const args = scanner.peek(/[ \t]*\(/y) ? this.#arguments() : []
    const body = name.startsWith('@') ? this.#body(name, at) : undefined
    return [
      { kind: 'call', name: name.replace('@', ''), args, body, text: scanner.source.slice(at, scanner.position), at },
    ]
  }

  #inParentheses<T>(read: () => T): T {
    const { scanner } = this
    scanner.skipSpace().expect('(')
    const result = read()
    scanner.skipSpace().expect(')')
    scanner.take(LINE_END)
    return result
  }

  #body(opener: string, at: number): Node[] {
    const { body } = this.block(opener, ['end'], at)
    this.scanner.take(LINE_END)
    return body
  }

  #reference(): Reference {
    this.scanner.skipSpace()
    return this.#expressions.reference() ?? this.scanner.unexpected('a reference such as $name')
  }

  #assignment(): Node {
    const target = this.#reference()
    this.scanner.skipSpace().expect('=')
    return { kind: 'set', target, value: this.#expressions.expression() }
  }

  #loopHeader(): { name: string; source: Expression } {
    const { name } = this.#reference()
    this.scanner.skipSpace().expect('in')
    return { name, source: this.#expressions.value() }
  }

  #conditional(at: number): Node {
    const branches: (Node & { kind: 'if' })['branches'] = []
    for (let opener: string | undefined = 'if'; opener !== 'end';) {
      const test: Expression | undefined =
        opener === 'else' ? undefined : this.#inParentheses(() => this.#expressions.expression())
      if (!test) this.scanner.take(LINE_END)
      const { body, stop } = this.block('if', test ? ['elseif', 'else', 'end'] : ['end'], at)
      branches.push({ test, body })
      opener = stop
    }
    this.scanner.take(LINE_END)
    return { kind: 'if', branches }
  }

  /** Values, or bare words, between parentheses. */
  #arguments(): Expression[] {
    const { scanner } = this
    return this.#inParentheses(() => {
      const args: Expression[] = []
      while (scanner.take(/[\s,]*/y) && !scanner.sees(')')) {
        const word = scanner.peek(/(?:true|false)\b/y) ? undefined : scanner.take(NAME)?.[0]
        args.push(word === undefined ? this.#expressions.value() : { kind: 'literal', value: word })
      }
      return args
    })
  }

  #macro(at: number): void {
    const [name, ...parameters] = this.#arguments()
    if (name?.kind !== 'literal') this.scanner.fail('#macro needs a name', at)
    const names = parameters.map((parameter) =>
      parameter.kind === 'reference' ? parameter.name : this.scanner.fail('A parameter must look like $name', at),
    )
    const body = this.#body('macro', at)
    if (!this.macros.has(String(name.value))) this.macros.set(String(name.value), { parameters: names, body })
  }
}
