import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  YAMLParseError,
  type CST,
  type Document,
  type Node,
  type Pair,
  type YAMLMap,
} from 'yaml'
import { isRecord, numberOf, setOwn } from '../basics/json'
import { LimitError, type Limits } from '../basics/limits'
import { positionFinder } from '../basics/position'
import {
  AS_TYPED,
  DocumentSyntaxError,
  isTypedScalar,
  keepOrder,
  keysOf,
  MISPLACED_SPACE,
  scalarAsTyped,
  type Locate,
} from './document'

// Duplicate keys are found below: the library's own search takes quadratic time.
const OPTIONS = {
  uniqueKeys: false,
  prettyErrors: false,
  schema: 'core',
  merge: false,
  resolveKnownTags: false,
} as const

const CHARACTERS_OF_A_VALUE = 256
const BINARY = 'tag:yaml.org,2002:binary'
const QUOTE_IT = 'Put the value in quotes.'
const SUGGESTIONS: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that holds ": " in quotes.',
  BAD_SCALAR_START: QUOTE_IT,
  UNEXPECTED_TOKEN: 'Check the indentation and brackets, and put a value that starts with "{{" in quotes.',
  BAD_DQ_ESCAPE: 'Use single quotes around a value with backslashes.',
  MULTIPLE_DOCS: 'Keep one document in a file.',
}

/** The library's `parseDocument`, except that it stops at too deep a nesting before it has built all of it. */
function parseYaml(given: string, limits?: Limits): Document {
  // The library does not take a lone CR for a line end. One character for another keeps the offsets.
  const text = given.replace(/\r(?!\n)/g, '\n')
  const parser = new Parser()
  function* tokens(): Generator<CST.Token> {
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme)
      // Beside the collections, its stack holds the document and a scalar.
      if (limits && parser.stack.length > limits.nesting + 3)
        throw faultAt(text, parser.stack.at(-1)!.offset, new LimitError('The nesting', limits, 'nesting').message)
    }
    yield* parser.end()
  }
  const [document, second] = new Composer(OPTIONS).compose(tokens(), true, text.length)
  if (second)
    document!.errors.push(
      new YAMLParseError([second.range[0], second.range[1]], 'MULTIPLE_DOCS', 'Source contains multiple documents'),
    )
  return document!
}

export function parse(text: string, limits: Limits): unknown {
  const { contents, errors } = parseYaml(text, limits)
  if (errors.length === 0) return new DataReader(text, limits).read(contents, 0)
  // One slip makes the parser stumble over all that follows, so only the first error is worth reading.
  const { code, message, pos } = errors.find((error) => error.code === 'TAB_AS_INDENT') ?? errors[0]!
  const space = text.search(MISPLACED_SPACE)
  if (space !== -1 && space <= Math.max(pos[1], text.indexOf('\n', pos[1])))
    throw faultAt(text, text.indexOf('\xa0', space), 'Invalid YAML: this is a no-break space (U+00A0)')
  const tooDeep = code === 'RESOURCE_EXHAUSTION' && new LimitError('The nesting', limits, 'nesting').message
  throw faultAt(text, pos[0], tooDeep || `Invalid YAML: ${message.replace(/; please use .*/, '')}`, SUGGESTIONS[code])
}

function faultAt(text: string, offset: number, message: string, suggestion?: string): DocumentSyntaxError {
  return new DocumentSyntaxError([{ message, position: positionFinder(text)(offset), suggestion }])
}

const isMergeKey = (key: unknown): boolean => isScalar(key) && key.type === 'PLAIN' && key.source === '<<'

class DataReader {
  readonly #anchors = new Map<string, { data: unknown; size: number; height: number }>()
  #values = 0
  #aliasedValues = 0
  /** The greatest depth reached inside the node at hand, with aliases expanded. */
  #deepest = 0

  constructor(
    private readonly text: string,
    private readonly limits: Limits,
  ) {}

  read(node: unknown, depth: number): unknown {
    if (isAlias(node)) return this.#resolve(node.source, node, depth)
    if (!isScalar(node) && !isMap(node) && !isSeq(node)) return null
    const deepestOutside = this.#deepest
    this.#deepest = 0
    this.#reach(depth, node)
    const before = this.#values++
    let data: unknown
    if (isMap(node)) data = this.#readMap(node, depth + 1)
    else if (isSeq(node)) data = node.items.map((item) => this.read(item, depth + 1))
    else if (node.tag === BINARY) data = { [AS_TYPED]: String(node.value), value: String(node.value), isBinary: true }
    else data = readScalar(node.value, node.source ?? '')
    if (typeof data === 'string') this.#values += Math.floor(data.length / CHARACTERS_OF_A_VALUE)
    if (node.anchor)
      this.#anchors.set(node.anchor, { data, size: this.#values - before, height: this.#deepest - depth })
    this.#deepest = Math.max(this.#deepest, deepestOutside)
    return data
  }

  #reach(depth: number, node: Node): void {
    if (depth > this.limits.nesting) this.#fail(node, new LimitError('The nesting', this.limits, 'nesting').message)
    this.#deepest = Math.max(this.#deepest, depth)
  }

  #resolve(name: string, alias: Node, depth: number): unknown {
    const anchor = this.#anchors.get(name)
    if (!anchor) this.#fail(alias, `No anchor &${name} is complete before this alias`, `If it is text: ${QUOTE_IT}`)
    this.#reach(depth + anchor.height, alias)
    this.#values += anchor.size
    this.#aliasedValues += anchor.size
    if (this.#aliasedValues > this.limits.yamlAliasValues)
      this.#fail(alias, new LimitError('What the aliases expand to', this.limits, 'yamlAliasValues').message)
    return anchor.data
  }

  #readMap(map: YAMLMap, depth: number): Record<string, unknown> {
    const record: Record<string, unknown> = {}
    const merged: unknown[] = []
    const keys: string[] = []
    const add = (name: string, value: unknown): void => {
      setOwn(record, name, value)
      keys.push(name)
    }
    for (const { key, value } of map.items) {
      if (!isScalar(key)) this.#fail(map, 'A key must be text', 'Put a value that starts with "{{" in quotes.')
      const name = key.source ?? ''
      if (Object.hasOwn(record, name)) this.#fail(key, `Duplicate key "${name}"`, 'Remove or rename one of the two.')
      if (isMergeKey(key)) merged.push(this.read(value, depth))
      else add(name, this.read(value, depth))
    }
    for (const source of merged.flat()) {
      if (!isRecord(source) || isTypedScalar(source)) this.#fail(map, 'The merge key << takes a map or a list of maps')
      for (const name of keysOf(source)) if (!Object.hasOwn(record, name)) add(name, source[name])
    }
    keepOrder(record, keys)
    return record
  }

  #fail(node: Node, message: string, suggestion?: string): never {
    throw faultAt(this.text, node.range?.[0] ?? 0, message, suggestion)
  }
}

function readScalar(value: unknown, source: string): unknown {
  if (typeof value === 'string') return value
  if (source === '') return null
  const exact = numberOf(source)
  return scalarAsTyped(source, typeof exact === 'bigint' ? exact : (value as number | boolean | null))
}

export function locator(text: string): Locate {
  const document = parseYaml(text)
  const positionAt = positionFinder(text)
  return (path, part) => {
    let node: unknown = document.contents
    let key: unknown
    for (const step of path) {
      const parent = isAlias(node) ? node.resolve(document) : node
      const pair = findPair(document, parent, String(step))
      const child = isSeq(parent) ? parent.items[Number(step)] : (pair?.value ?? pair?.key)
      if (!child) break
      key = pair?.key
      node = child
    }
    const isEmpty = isScalar(node) && node.source === '' && node.type === 'PLAIN'
    const target = ((part === 'key' || isEmpty) && key) || node
    return positionAt((target as Node | null)?.range?.[0] ?? 0)
  }
}

function findPair(document: Document, node: unknown, name: string): Pair | undefined {
  const map = isAlias(node) ? node.resolve(document) : node
  if (!isMap(map)) return undefined
  const direct = map.items.find(({ key }) => isScalar(key) && key.source === name)
  if (direct) return direct
  return map.items
    .filter(({ key }) => isMergeKey(key))
    .flatMap(({ value }) => (isSeq(value) ? value.items : [value]))
    .map((source) => findPair(document, source, name))
    .find(Boolean)
}
