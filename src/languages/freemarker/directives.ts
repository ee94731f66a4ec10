import { ESCAPERS } from './escapes'
import { snakeCase, type Lexer } from './lexer'
import { isSettingName } from './settings'
import {
  bodiesOf,
  type Assignment,
  type Branch,
  type Definition,
  type Element,
  type ElementBody,
  type Escaping,
  type Expression,
  type Scope,
} from './syntax'

export interface Tag {
  /** Such as `if`, `/if`, `@` or `/@`. */
  name: string
  at: number
  end: number
}

/** What the parser of one directive can ask of the parser of the template. */
export interface BlockParser {
  readonly lexer: Lexer
  readonly definitions: Definition[]
  /** The names of the open directives, outermost first. */
  readonly enclosing: readonly string[]
  expression(): Expression
  outputFormat(name: Expression): string
  /** Reads elements up to one of the tags `stops`, and takes that tag's name. */
  block(name: string, stops: readonly string[], at: number): { body: Element[]; stop: Tag }
}

type Directive = (parser: BlockParser, tag: Tag) => ElementBody

/** Ends the opening tag, and reads up to and through the closing one. */
function bodyOf(parser: BlockParser, { name, at }: Tag): Element[] {
  parser.lexer.tagEnd()
  const { body } = parser.block(name, [`/${name}`], at)
  parser.lexer.tagEnd()
  return body
}

function leaf(parser: BlockParser, element: ElementBody): ElementBody {
  parser.lexer.tagEnd()
  return element
}

function requireInside({ enclosing, lexer }: BlockParser, { name, at }: Tag, ...parents: string[]): void {
  const inDefinition = enclosing.slice(
    Math.max(
      0,
      enclosing.findLastIndex((open) => open === 'macro' || open === 'function'),
    ),
  )
  if (!inDefinition.some((open) => parents.includes(open)))
    lexer.fail(`<#${name}> must be inside <#${parents.join('> or <#')}>`, at)
}

function holdsItems(body: readonly Element[]): boolean {
  return body.some((element) => element.kind === 'items' || bodiesOf(element).some(holdsItems))
}

function names(lexer: Lexer): string[] {
  const list = [lexer.name()]
  while (lexer.token(/,/y)) list.push(lexer.name())
  return list
}

function positional(parser: BlockParser): Expression[] {
  const args: Expression[] = []
  while (!parser.lexer.isAtTagEnd && !parser.lexer.isNext(/;/y)) {
    if (args.length > 0) parser.lexer.token(/,/y)
    args.push(parser.expression())
  }
  return args
}

function escaped(change: (parser: BlockParser) => Partial<Escaping>): Directive {
  return (parser, tag) => {
    const outer = parser.lexer.escaping
    parser.lexer.escaping = { ...outer, ...change(parser) }
    const body = bodyOf(parser, tag)
    parser.lexer.escaping = outer
    return { kind: 'block', body }
  }
}

function assignment(parser: BlockParser, tag: Tag): ElementBody {
  const { lexer } = parser
  const scope = tag.name as Scope
  if (scope === 'local') requireInside(parser, tag, 'macro', 'function')
  const assignments: Assignment[] = []
  do {
    const name = lexer.string()?.text ?? lexer.name()
    if (assignments.length === 0 && lexer.isAtTagEnd)
      return { kind: 'capture', scope, name, body: bodyOf(parser, tag), format: parser.lexer.escaping.format }
    const operator = lexer.token(/\+\+|--|[-+*/%]?=/y)?.[0] ?? lexer.unexpected('"="')
    assignments.push({ name, operator, value: operator.endsWith('=') ? parser.expression() : undefined })
    lexer.token(/,/y)
  } while (!lexer.isAtTagEnd)
  return leaf(parser, { kind: 'assign', scope, assignments })
}

function definition(parser: BlockParser, tag: Tag): ElementBody {
  const { lexer } = parser
  if (parser.enclosing.some((open) => open === 'macro' || open === 'function'))
    lexer.fail('Macros and functions cannot be nested', tag.at)
  const defined: Definition = {
    name: lexer.string()?.text ?? lexer.name(),
    isFunction: tag.name === 'function',
    parameters: [],
    body: [],
  }
  lexer.token(/\(/y)
  for (let name = lexer.optionalName(); name !== undefined; name = lexer.optionalName()) {
    if (lexer.token(/\.\.\./y)) defined.rest = name
    else defined.parameters.push({ name, fallback: lexer.token(/=/y) && parser.expression() })
    lexer.token(/,/y)
  }
  lexer.token(/\)/y)
  if (defined.parameters.some(({ fallback }, index) => !fallback && defined.parameters[index - 1]?.fallback))
    lexer.fail('Parameters with a default must come last', tag.at)
  defined.body = bodyOf(parser, tag)
  parser.definitions.push(defined)
  return { kind: 'define', definition: defined }
}

/** Reads branches up to `closing`. `first` is the tag that has just been taken. */
function branches(parser: BlockParser, { name, at }: Tag, first: string, tested: string, fallback: string): Branch[] {
  const list: Branch[] = []
  for (let current = first; current !== `/${name}`;) {
    const test = current === fallback ? undefined : parser.expression()
    parser.lexer.tagEnd()
    const isLast = current === 'else'
    const { body, stop } = parser.block(name, isLast ? [`/${name}`] : [tested, fallback, `/${name}`], at)
    list.push({ test, body })
    current = stop.name
  }
  parser.lexer.tagEnd()
  return list
}

/** Reads a body, and a second one after the tag `divider` if there is one. */
function twoBodies(parser: BlockParser, tag: Tag, divider: string): [Element[], Element[] | undefined] {
  parser.lexer.tagEnd()
  const { body, stop } = parser.block(tag.name, [divider, `/${tag.name}`], tag.at)
  parser.lexer.tagEnd()
  if (stop.name !== divider) return [body, undefined]
  const second = parser.block(divider, [`/${tag.name}`, `/${divider}`], tag.at).body
  parser.lexer.tagEnd()
  return [body, second]
}

function verbatim({ lexer }: BlockParser, closing: RegExp, { name, at }: Tag): string {
  closing.lastIndex = lexer.position
  const match =
    closing.exec(lexer.source) ?? lexer.fail(`${name === '--' ? 'A comment' : `<#${name}>`} is never closed`, at)
  const text = lexer.source.slice(lexer.position, match.index)
  lexer.position = closing.lastIndex
  return text
}

const trim =
  (left: boolean, right: boolean): Directive =>
  (parser) =>
    leaf(parser, { kind: 'trim', left, right })

export const DIRECTIVES: Record<string, Directive> = {
  '--': (parser, tag) => {
    verbatim(parser, parser.lexer.isSquare ? /--\]/g : /-->/g, tag)
    return { kind: 'comment' }
  },
  noparse: (parser, tag) => {
    parser.lexer.tagEnd()
    return { kind: 'text', text: verbatim(parser, /[<[]\/#no[pP]arse\s*[>\]]/g, tag) }
  },
  if: (parser, tag) => ({ kind: 'if', branches: branches(parser, tag, 'if', 'elseif', 'else') }),
  switch: (parser, tag) => {
    const value = parser.expression()
    parser.lexer.tagEnd()
    const { body, stop } = parser.block('switch', ['case', 'default', '/switch'], tag.at)
    if (body.some((element) => element.kind !== 'comment' && (element.kind !== 'text' || element.text.trim())))
      parser.lexer.fail('Nothing may stand between <#switch> and its first <#case>', tag.at)
    return { kind: 'switch', value, branches: branches(parser, tag, stop.name, 'case', 'default') }
  },
  list: (parser, tag) => {
    const source = parser.expression()
    const loopNames = parser.lexer.token(/as\b/y) ? names(parser.lexer) : []
    const [body, otherwise = []] = twoBodies(parser, tag, 'else')
    if (loopNames.length === 0 && !holdsItems(body))
      parser.lexer.fail('<#list> needs "as" or an <#items> inside', tag.at)
    return { kind: 'list', source, names: loopNames, body, otherwise }
  },
  foreach: (parser, tag) => {
    const name = parser.lexer.name()
    parser.lexer.require('in')
    return { kind: 'list', names: [name], source: parser.expression(), body: bodyOf(parser, tag), otherwise: [] }
  },
  items: (parser, tag) => {
    requireInside(parser, tag, 'list')
    parser.lexer.require('as')
    return { kind: 'items', names: names(parser.lexer), body: bodyOf(parser, tag) }
  },
  sep: (parser, tag) => {
    requireInside(parser, tag, 'list')
    parser.lexer.tagEnd()
    const { body, stop } = parser.block('sep', ['/sep'], tag.at)
    if (stop.name === '/sep') parser.lexer.tagEnd()
    return { kind: 'sep', body }
  },
  break: (parser, tag) => {
    requireInside(parser, tag, 'list', 'foreach', 'switch')
    return leaf(parser, { kind: 'break' })
  },
  continue: (parser, tag) => {
    requireInside(parser, tag, 'list', 'foreach')
    return leaf(parser, { kind: 'continue' })
  },
  assign: assignment,
  global: assignment,
  local: assignment,
  macro: definition,
  function: definition,
  nested: (parser, tag) => {
    requireInside(parser, tag, 'macro')
    return leaf(parser, { kind: 'nested', args: positional(parser) })
  },
  return: (parser, tag) => {
    const value = parser.lexer.isAtTagEnd ? undefined : parser.expression()
    requireInside(parser, tag, value ? 'function' : 'macro')
    return leaf(parser, { kind: 'return', value })
  },
  stop: (parser) => leaf(parser, { kind: 'stop', value: positional(parser)[0] }),
  attempt: (parser, tag) => {
    const [body, recovery] = twoBodies(parser, tag, 'recover')
    return { kind: 'attempt', body, recovery: recovery ?? parser.lexer.fail('<#attempt> needs a <#recover>', tag.at) }
  },
  compress: (parser, tag) => ({ kind: 'compress', body: bodyOf(parser, tag) }),
  setting: (parser, tag) => {
    const name = snakeCase(parser.lexer.name())
    if (!isSettingName(name)) parser.lexer.fail(`The setting ${name} is unknown or not supported`, tag.at)
    parser.lexer.require('=')
    return leaf(parser, { kind: 'setting', name, value: parser.expression() })
  },
  flush: (parser) => leaf(parser, { kind: 'flush' }),
  escape: escaped((parser) => {
    if (parser.lexer.isAutoEscaping) parser.lexer.fail('<#escape> would escape twice where auto-escaping is on')
    const name = parser.lexer.name()
    parser.lexer.require('as')
    return { rules: [{ name, expression: parser.expression() }, ...parser.lexer.escaping.rules] }
  }),
  noescape: escaped(({ lexer }) =>
    lexer.escaping.rules.length > 0
      ? { rules: lexer.escaping.rules.slice(1) }
      : lexer.fail('<#noescape> must be inside <#escape>'),
  ),
  outputformat: escaped((parser) => ({ format: parser.outputFormat(parser.expression()) })),
  autoesc: escaped(({ lexer }) =>
    ESCAPERS[lexer.escaping.format] ? { auto: true } : lexer.fail('<#autoesc> needs a markup output format'),
  ),
  noautoesc: escaped(() => ({ auto: false })),
  t: trim(true, true),
  lt: trim(true, false),
  rt: trim(false, true),
  nt: trim(false, false),
}

export function parseInvocation(parser: BlockParser, tag: Tag): ElementBody {
  const { lexer } = parser
  const target = parser.expression()
  const named: [string, Expression][] = []
  while (lexer.isNext(/(?:[\p{L}\w$@]|\\.)+\s*=(?!=)/uy)) {
    const name = lexer.name()
    lexer.require('=')
    named.push([name, parser.expression()])
  }
  const args = named.length === 0 ? positional(parser) : []
  const loopNames = lexer.token(/;/y) && !lexer.isAtTagEnd ? names(lexer) : []
  const invocation = { kind: 'invoke' as const, target, named, positional: args, names: loopNames }
  if (lexer.tagEnd()) return { ...invocation, body: [] }

  const opened = lexer.source.slice(target.at, target.end)
  const { body, stop } = parser.block(`@${opened}`, ['/@'], tag.at)
  const closed = lexer.take(/[^\s>\]]*/y)![0]
  if (closed !== '' && closed !== opened) lexer.fail(`Expected </@${opened}>, found </@${closed}>`, stop.at)
  lexer.tagEnd()
  return { ...invocation, body }
}
