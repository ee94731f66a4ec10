import { dirname } from 'pathe'
import { MockFileError } from '../../basics/errors'
import { isRecord } from '../../basics/json'
import type { Position } from '../../basics/position'
import { childElements, ownText, parseXml, XmlError, type XmlElement, type XmlNode } from '../../basics/xml'
import type { Document } from '../../load/document'
import { problemAt } from '../../load/field'
import type { TextFile } from '../../load/read-document'
import type { FormatContext } from '../format'

type Construct = Record<string, unknown>

const HOLDS_STEPS = /^(regurgitator-configuration|sequence|http-call|steps)$/
/** Elements that only say what the constructs inside them are. */
const WRAPPER = /^(behaviour|builder|generator|processors?)$/
const TEXT_SETTING: Record<string, string> = { 'json-path-processor': 'json-path', 'xpath-processor': 'xpath' }
const FIRST_CHILD: Record<string, string> = {
  'build-parameter': 'builder',
  'generate-parameter': 'generator',
  condition: 'behaviour',
}

/** Reads an XML pipeline into the shape of a JSON one. */
export function readXml({ name, path, text }: TextFile, { limits, extensions }: FormatContext): Document {
  // The parser is not shown the blank lines before the declaration.
  const skippedLines = /^\s*/.exec(text)![0].match(/\r\n?|\n/g)?.length ?? 0
  const inFile = ({ line, column }: Position): Position => ({ line: line + skippedLines, column })
  const fail = (message: string, position: Position, suggestion?: string): never => {
    throw new MockFileError([problemAt({ name, text }, inFile(position), { message, suggestion })])
  }
  const positions = new Map<XmlNode, Position>()
  const positionOf = (node: XmlNode): Position => positions.get(node)!
  const nodes = new WeakMap<object, Map<string | undefined, XmlNode>>()

  const read = (element: XmlElement, construct: Construct = {}): Construct => {
    const kind = element.localName!
    const places = nodes.get(construct) ?? new Map([[undefined, element]])
    nodes.set(construct, places)
    construct.kind ??= kind
    const put = (key: string, value: unknown, node: XmlNode): void => {
      if (Object.hasOwn(construct, key))
        fail(`"${key}" is given twice in <${kind}>`, positionOf(node), 'Keep one of them.')
      construct[key] = value
      places.set(key, node)
    }
    const append = (key: string, child: XmlElement): void => {
      if (!Array.isArray(construct[key])) put(key, [], child)
      ;(construct[key] as unknown[]).push(read(child))
    }

    for (const attribute of element.attributes)
      if (!attribute.prefix && attribute.name !== 'xmlns' && !(attribute.name === 'id' && kind === 'rules'))
        put(attribute.name, attribute.value, attribute)
    const content = ownText(element).trim()
    if (content) put(TEXT_SETTING[kind] ?? 'value', content, element)

    for (const child of childElements(element).flatMap(unwrap)) {
      const childKind = child.localName!
      const first = FIRST_CHILD[kind]
      const isProcessor =
        childKind.endsWith('-processor') ||
        childKind.endsWith('-validator') ||
        Object.hasOwn(extensions?.processors ?? {}, childKind)
      if (childKind === 'steps' || childKind === 'rules') read(child, construct)
      else if (childKind === 'namespaces') put(childKind, namespacesOf(child), child)
      else if (childKind === 'rule' || childKind === 'condition') append(`${childKind}s`, child)
      else if (kind === 'rules') put('behaviour', read(child), child)
      else if (HOLDS_STEPS.test(kind) || (Object.hasOwn(extensions?.steps ?? {}, kind) && !isProcessor))
        append('steps', child)
      else if (first && !isProcessor && !Object.hasOwn(construct, first)) put(first, read(child), child)
      else append('processors', child)
    }
    return construct
  }

  let data: Construct
  try {
    data = read(parseXml(text.trimStart(), limits, positions).documentElement!)
  } catch (error) {
    if (error instanceof XmlError) fail(`Invalid XML: ${error.message}`, error.position)
    throw error
  }

  const locate: Document['locate'] = (dataPath) => {
    let value: unknown = data
    let node = nodes.get(data)!.get(undefined)!
    for (const step of dataPath) {
      const places = isRecord(value) ? nodes.get(value) : undefined
      value = (value as Construct | undefined)?.[step]
      node = (isRecord(value) ? nodes.get(value)?.get(undefined) : undefined) ?? places?.get(String(step)) ?? node
    }
    return inFile(positionOf(node))
  }
  return { name, path, text, data, locate, folder: dirname(path) }
}

function unwrap(element: XmlElement): XmlElement[] {
  return WRAPPER.test(element.localName!) ? childElements(element) : [element]
}

function namespacesOf(element: XmlElement): Construct {
  return Object.fromEntries(
    childElements(element).map((child) => [child.getAttribute('prefix') ?? '', child.getAttribute('uri') ?? '']),
  )
}
