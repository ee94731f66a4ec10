import { messageOf } from '../../basics/errors'
import { suggest } from '../../basics/suggest'
import { JavaRegex } from '../java-regex'
import { Decimal } from '../java/decimal'
import { parseJavaJson, unquote } from '../java/json'
import { Scanner } from '../scanner'
import { FUNCTIONS } from './functions'
import { OPERATORS } from './operators'
import type { Filter, Operand, Path, Step } from './syntax'

const QUOTED = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"/y
const NAME = /[^\s.[(]+/y
const NAME_INSIDE_BRACKETS = /[^\s.[(),<>=!~&|]+/y

export function parsePath(expression: string): Path {
  const text = expression.trim()
  const scanner = new Scanner(/^[$@]/.test(text) ? text : `$.${text}`)
  const path = readPath(scanner, NAME)
  if (!scanner.atEnd) scanner.unexpected('"." or "[" (write [\'a b\'] for a name with spaces)')
  return path
}

function readPath(scanner: Scanner, name: RegExp): Path {
  const fromRoot = scanner.take(/[$@]/y)?.[0] === '$'
  const steps: Step[] = []
  for (;;) {
    if (scanner.eat('[')) steps.push(scanner.nested(() => readBracket(scanner)))
    else if (scanner.eat('.')) {
      if (scanner.eat('.')) steps.push({ kind: 'scan' })
      if (!scanner.sees('[')) steps.push(readDotted(scanner, name))
    } else return { fromRoot, steps }
  }
}

function readDotted(scanner: Scanner, namePattern: RegExp): Step {
  if (scanner.eat('*')) return { kind: 'wildcard' }
  const name = scanner.take(namePattern)?.[0] ?? scanner.unexpected('a name')
  if (!scanner.eat('(')) return { kind: 'properties', names: [name] }
  if (!Object.hasOwn(FUNCTIONS, name))
    scanner.fail(`Unknown function ${name}(). ${suggest(name, Object.keys(FUNCTIONS))}`)
  const args = scanner.skipSpace().sees(')') ? [] : readList(scanner, () => readOperand(scanner))
  scanner.expect(')')
  if (args.length > 0 && /^(length|size)$/.test(name)) scanner.fail(`An argument to ${name}() is not supported`)
  if (scanner.peek(/\[|\.(?!\w+\()/y)) scanner.fail(`A step after ${name}() is not supported`)
  return { kind: 'function', name, args }
}

function readList<T>(scanner: Scanner, readItem: () => T, separator: string = ','): T[] {
  const items: T[] = []
  do {
    scanner.skipSpace()
    items.push(scanner.nested(readItem))
  } while (scanner.skipSpace().eat(separator))
  return items
}

function readBracket(scanner: Scanner): Step {
  const step = readSelector(scanner.skipSpace())
  scanner.skipSpace().expect(']')
  return step
}

function readSelector(scanner: Scanner): Step {
  if (scanner.eat('*')) return { kind: 'wildcard' }
  if (scanner.eat('?')) return { kind: 'filter', filter: readGroup(scanner.skipSpace()) }
  if (scanner.peek(QUOTED))
    return {
      kind: 'properties',
      names: readList(scanner, () => unquote(scanner.take(QUOTED)?.[0] ?? scanner.unexpected('a quoted name'))),
    }
  const slice = scanner.take(/(-?\d+)?\s*:\s*(-?\d+)?(?::\d*)?/y)
  if (slice) {
    const [from, to] = slice.slice(1).map((bound) => (bound === undefined ? undefined : Number(bound)))
    return from === undefined && to === undefined ? scanner.fail('A slice needs a bound') : { kind: 'slice', from, to }
  }
  const readIndex = (): number =>
    Number(scanner.take(/-?\d+/y)?.[0] ?? scanner.unexpected('an index, a quoted name, * or ?('))
  return { kind: 'indexes', indexes: readList(scanner, readIndex) }
}

function readGroup(scanner: Scanner): Filter {
  scanner.expect('(')
  const readConjunction = (): Filter => ({
    kind: 'and',
    filters: readList(scanner, () => readCondition(scanner), '&&'),
  })
  const filters = readList(scanner, readConjunction, '||')
  scanner.expect(')')
  return { kind: 'or', filters }
}

function readCondition(scanner: Scanner): Filter {
  if (scanner.eat('!')) {
    const filter = scanner.nested(() => readCondition(scanner.skipSpace()))
    // Jayway drops a "!" in front of a comparison that has no parentheses.
    return filter.kind === 'compare' ? filter : { kind: 'not', filter }
  }
  if (scanner.sees('(')) return readGroup(scanner)
  const left = readOperand(scanner)
  const operator = scanner
    .skipSpace()
    .take(/[=!<>~]+|[a-zA-Z]+/y)?.[0]
    .toLowerCase()
  if (operator === undefined)
    return 'path' in left ? { kind: 'exists', path: left.path } : scanner.unexpected('an operator')
  if (!Object.hasOwn(OPERATORS, operator))
    scanner.fail(`Unknown operator ${operator}. ${suggest(operator, Object.keys(OPERATORS))}`)
  return { kind: 'compare', operator, left, right: readOperand(scanner.skipSpace()) }
}

function readOperand(scanner: Scanner): Operand {
  if (scanner.peek(/[$@]/y)) return { path: readPath(scanner, NAME_INSIDE_BRACKETS) }
  const regex = scanner.take(/\/((?:[^/\\]|\\[^])*)\/([dixmsuU]*)/y)
  if (regex) return { regex: placed(scanner, () => new JavaRegex(regex[1]!, regex[2])) }
  const number = Decimal.parse(scanner.take(/-?[\d.]+(?:[eE][+-]?\d+)?/y)?.[0] ?? '')
  if (number) return { value: number }
  const literal = scanner.take(QUOTED) ?? scanner.take(/true|false|null/y)
  const json = literal?.[0] ?? readBracketed(scanner)
  return { value: placed(scanner, () => parseJavaJson(json)) }
}

/** Gives an error of another parser its place in the path. */
function placed<T>(scanner: Scanner, parse: () => T): T {
  try {
    return parse()
  } catch (error) {
    return scanner.fail(messageOf(error))
  }
}

function readBracketed(scanner: Scanner): string {
  const start = scanner.position
  if (!scanner.peek(/[[{]/y)) scanner.unexpected('a path or a value')
  let depth = 0
  do {
    const token = (scanner.take(QUOTED) ?? scanner.take(/[^]/y) ?? scanner.unexpected('a closing bracket'))[0]
    depth += Number(/^[[{]/.test(token)) - Number(/^[\]}]/.test(token))
  } while (depth > 0)
  return scanner.source.slice(start, scanner.position)
}
