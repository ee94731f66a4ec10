import { DOMImplementation, DOMParser, type DOMParserOptions } from '@xmldom/xmldom'
import { messageOf } from './errors'
import { LimitError, type Limits } from './limits'
import { getOrCreate } from './once'
import type { Position } from './position'
import { ATTRIBUTE, CDATA, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, TEXT, XmlNode, type NodeKind } from './xml-tree'

export type { XmlNode }
export type XmlDocument = XmlNode
export type XmlElement = XmlNode

export class XmlError extends Error {
  constructor(
    message: string,
    readonly position: Position,
  ) {
    super(message)
  }
}

interface Locator {
  lineNumber?: number
  columnNumber?: number
}

interface Attributes {
  length: number
  getURI(index: number): string | undefined
  getQName(index: number): string
  getValue(index: number): string
  getLocator(index: number): Locator | undefined
}

const positionOf = (locator: Locator | undefined): Position => ({
  line: locator?.lineNumber || 1,
  column: locator?.columnNumber || 1,
})

// Where hardly a name comes twice, remembering each costs more than sharing saves.
const MOST_KINDS = 10_000
const PLAIN_NAME = /^(?!xmlns$)[A-Za-z_][\w.-]*$/

/** Takes the place of xmldom's builder of a DOM, behind its parser. */
class TreeBuilder {
  readonly doc = new XmlNode({ nodeType: DOCUMENT, nodeName: '#document' }, null, 0)
  currentElement?: XmlNode
  locator?: Locator
  failure?: XmlError
  readonly #kinds = new Map<string, NodeKind>()
  readonly #scratch = new DOMImplementation().createDocument(null, '')
  /** The last child of the document and of each open element. */
  readonly #lasts: (XmlNode | undefined)[] = [undefined]
  #count = 0
  #isInCdata = false

  constructor(
    private readonly limits: Limits,
    private readonly positions?: Map<XmlNode, Position>,
  ) {
    // The parser asks for this where text stands before any element.
    Object.assign(this.doc, { createTextNode: () => this.error('there is text outside the root element') })
  }

  startElement(namespace: string | undefined, _localName: string, name: string, attributes: Attributes): void {
    if (this.#lasts.length > this.limits.nesting)
      this.error(`elements nest deeper than ${this.limits.nesting} (the option limits.nesting raises it)`)
    if (!this.currentElement && this.doc.documentElement) this.error('there is more than one root element')
    const element = (this.currentElement = this.#append(this.#kind(ELEMENT, name, namespace)))
    this.#lasts.push(undefined)
    if (attributes.length === 0) return
    element.content = Array.from({ length: attributes.length }, (_, index) => {
      const kind = this.#kind(ATTRIBUTE, attributes.getQName(index), attributes.getURI(index))
      return this.#create(kind, element, attributes.getValue(index), attributes.getLocator(index))
    })
  }

  endElement(): void {
    this.#lasts.pop()
    this.currentElement = this.#lasts.length > 1 ? this.currentElement!.parentNode! : undefined
  }

  characters(source: string, start: number, length: number): void {
    const [text, last] = [source.slice(start, start + length), this.#lasts.at(-1)]
    if (text === '' || !this.currentElement) return
    if (this.#isInCdata) this.#append(this.#kind(CDATA, '#cdata-section'), text)
    else if (last?.nodeType === TEXT) last.content += text
    else this.#append(this.#kind(TEXT, '#text'), text)
  }

  comment(source: string, start: number, length: number): void {
    this.#append(this.#kind(COMMENT, '#comment'), source.slice(start, start + length))
  }

  processingInstruction(target: string, data: string = ''): void {
    if (target !== 'xml') this.#append(this.#kind(INSTRUCTION, target), data)
  }

  startCDATA = (): void => void (this.#isInCdata = true)
  endCDATA = (): void => void (this.#isInCdata = false)
  setDocumentLocator = (locator: Locator): void => void (this.locator = Object.assign(locator, { lineNumber: 0 }))

  error(message: string): never {
    const cause = message.replace(
      /^entity not found:(.*)/,
      'the entity $1 is not expanded: write its text in its place',
    )
    throw (this.failure ??= new XmlError(cause, positionOf(this.locator)))
  }

  fatalError = this.error
  warning = (message: string): void => void (message.startsWith('Unicode replacement character') || this.error(message))

  #kind(nodeType: number, nodeName: string, namespace?: string): NodeKind {
    const key = `${nodeType} ${nodeName} ${namespace ?? ''}`
    if (this.#kinds.size >= MOST_KINDS && !this.#kinds.has(key)) this.#kinds.clear()
    return getOrCreate(this.#kinds, key, () => {
      const document = this.doc
      if (nodeType !== ELEMENT && nodeType !== ATTRIBUTE) return { nodeType, nodeName, document }
      if (PLAIN_NAME.test(nodeName))
        return { nodeType, nodeName, document, localName: nodeName, namespaceURI: namespace || null }
      try {
        const { localName, prefix, namespaceURI } = this.#scratch.createElementNS(namespace || null, nodeName)
        return { nodeType, nodeName, document, localName: localName!, prefix: prefix ?? undefined, namespaceURI }
      } catch (error) {
        return this.error(`the name ${nodeName} is not valid: ${messageOf(error)}`)
      }
    })
  }

  #create(kind: NodeKind, owner: XmlNode, text: string | undefined, locator: Locator | undefined): XmlNode {
    if (++this.#count > this.limits.xmlNodes)
      this.error(new LimitError('the number of its nodes', this.limits, 'xmlNodes').message)
    const node = new XmlNode(kind, owner, this.#count, text)
    this.positions?.set(node, positionOf(locator))
    return node
  }

  #append(kind: NodeKind, text?: string): XmlNode {
    const [parent, last] = [this.currentElement ?? this.doc, this.#lasts.at(-1)]
    const node = this.#create(kind, parent, text, this.locator)
    node.previousSibling = last ?? null
    if (last) last.nextSibling = node
    else parent.firstChild = node
    return (this.#lasts[this.#lasts.length - 1] = node)
  }
}

for (const event of ['startDocument', 'endDocument', 'startPrefixMapping', 'endPrefixMapping', 'startDTD', 'endDTD'])
  Object.assign(TreeBuilder.prototype, { [event]: (): void => {} })

/**
 * Parses strictly, and notes in `positions` where each node stands. Entities that a document declares are never
 * expanded or fetched: using one is an error.
 */
export function parseXml(text: string, limits: Limits, positions?: Map<XmlNode, Position>): XmlDocument {
  const builder = new TreeBuilder(limits, positions)
  // The default follows XML 1.1, which would also turn U+0085 and U+2028 into line feeds.
  const normalizeLineEndings = (source: string): string => source.replace(/\r\n?/g, '\n')
  // `domHandler` is private to xmldom, so package.json pins its exact version.
  const domHandler = function (): TreeBuilder {
    return builder
  }
  try {
    new DOMParser({ domHandler, normalizeLineEndings } as DOMParserOptions).parseFromString(text, 'text/xml')
    return builder.doc
  } catch (error) {
    throw builder.failure ?? error
  }
}

export function tryParseXml(text: string, limits: Limits): XmlDocument | undefined {
  if (!/^\s*</.test(text)) return undefined
  try {
    return parseXml(text.trimStart(), limits)
  } catch {
    return undefined
  }
}

export function childElements(parent: XmlNode): XmlElement[] {
  return parent.childNodes.filter(({ nodeType }) => nodeType === ELEMENT)
}

/** The text and CDATA directly inside an element. */
export function ownText(element: XmlElement): string {
  return element.childNodes
    .filter(({ nodeType }) => nodeType === TEXT || nodeType === CDATA)
    .map(({ value }) => value)
    .join('')
}
