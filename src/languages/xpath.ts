import xpath from 'xpath'
import { messageOf } from '../basics/errors'
import { getOrCreate, remembering } from '../basics/once'
import type { XmlDocument } from '../basics/xml'
import { XmlNode } from '../basics/xml-tree'

export { parseXml, tryParseXml } from '../basics/xml'

export type XPathResult = string | number | boolean | XmlNode[]
export type Namespaces = Readonly<Record<string, string>>

// The library's typings leave out its compiled form.
interface Library {
  parse(expression: string): {
    evaluate(options: {
      node: unknown
      namespaces(prefix: string): string
      allowAnyNamespaceForNoPrefix: boolean
    }): LibraryValue
  }
  XNodeSet: { new (): unknown; prototype: NodeSet }
}
interface NodeSet {
  nodes: XmlNode[]
  size: number
  tree: unknown
  members?: Set<XmlNode>
  highest?: number
  add(this: NodeSet, node: XmlNode): void
  first(this: NodeSet): XmlNode | null
  toArray(this: NodeSet): XmlNode[]
}
interface LibraryValue {
  str?: string
  num?: number
  b?: boolean
  stringValue(): string
  toArray(): XmlNode[]
}

const library = xpath as unknown as Library
const UNBOUND = 'urn:mockweave:unbound'
const FUNCTIONS = new Set(
  `last position count id local-name namespace-uri name string concat starts-with contains substring-before substring-after
  substring string-length normalize-space translate boolean not true false lang number sum floor ceiling round
  node text comment processing-instruction and or div mod`.split(/\s+/),
)

/** An XPath 1.0 expression. A prefix that `namespaces` lacks means what the document binds it to, anywhere. */
export class XPath {
  readonly #compiled: ReturnType<Library['parse']>

  constructor(
    expression: string,
    private readonly namespaces: Namespaces = {},
    /** Whether a name without a prefix matches that name in any namespace. */
    private readonly ignoresNamespaces: boolean = false,
  ) {
    try {
      this.#compiled = library.parse(expression)
      for (const [, name] of expression.matchAll(/"[^"]*"|'[^']*'|([a-zA-Z][\w-]*)\s*\(/g))
        if (name && !FUNCTIONS.has(name)) throw new Error(`XPath 1.0 has no function ${name}()`)
    } catch (error) {
      throw new Error(`Invalid XPath ${expression}: ${messageOf(error)}`, { cause: error })
    }
  }

  select(document: XmlDocument): XPathResult {
    const value = this.#evaluate(document)
    return value instanceof library.XNodeSet ? value.toArray() : (value.str ?? value.num ?? value.b)!
  }

  /** The string value: that of the first node, for several. */
  text(document: XmlDocument): string {
    const value = this.#evaluate(document)
    if (!(value instanceof library.XNodeSet)) return value.stringValue()
    const [first] = value.toArray()
    return first ? nodeText(first) : ''
  }

  #evaluate(document: XmlDocument): LibraryValue {
    const resolve = (prefix: string): string =>
      (Object.hasOwn(this.namespaces, prefix) ? this.namespaces[prefix] : boundIn(document, prefix)) ?? UNBOUND
    return this.#compiled.evaluate({
      node: document,
      namespaces: resolve,
      allowAnyNamespaceForNoPrefix: this.ignoresNamespaces,
    })
  }
}

/** For an expression that a template gives on each call. */
export const xpathOf: (expression: string) => XPath = remembering((expression) => new XPath(expression))

export function nodeText(node: XmlNode): string {
  return node.textContent ?? node.nodeValue ?? ''
}

const prefixTables = new WeakMap<XmlDocument, Map<string, string>>()

function boundIn(document: XmlDocument, prefix: string): string | undefined {
  const visit = (node: XmlNode, prefixes: Map<string, string>): Map<string, string> => {
    for (const { prefix: kind, localName, value } of Array.isArray(node.content) ? node.content : [])
      if (kind === 'xmlns' && !prefixes.has(localName!)) prefixes.set(localName!, value)
    for (let child = node.firstChild; child; child = child.nextSibling) visit(child, prefixes)
    return prefixes
  }
  return getOrCreate(prefixTables, document, () =>
    visit(document, new Map([['xml', 'http://www.w3.org/XML/1998/namespace']])),
  ).get(prefix)
}

/** `undefined` where the library must decide: for namespace nodes, and for documents of its other users. */
function inDocumentOrder(nodes: readonly XmlNode[]): XmlNode[] | undefined {
  return nodes.length < 2 || nodes.every((node) => node instanceof XmlNode)
    ? nodes.toSorted((a, b) => a.order - b.order)
    : undefined
}

const highestOf = (nodes: readonly XmlNode[]): number => nodes.reduce((top, { order }) => Math.max(top, order), 0)

// The library scans a node set for each node that it adds, and walks the siblings for each comparison of two nodes.
// Both are quadratic, and it has no hook for either. These replacements give the same results.
function speedUp(prototype: NodeSet): void {
  const { add, first, toArray } = prototype
  prototype.add = function (node): void {
    if (this.nodes.length < 16) return add.call(this, node)
    // Most steps give their nodes in order, and then none can be there already.
    if (!this.members && node.order > (this.highest ??= highestOf(this.nodes))) {
      this.highest = node.order
      this.size = this.nodes.push(node)
      return void (this.tree = null)
    }
    if (this.members?.size !== this.nodes.length) this.members = new Set(this.nodes)
    if (this.members.has(node)) return
    this.members.add(node)
    this.size = this.nodes.push(node)
    this.tree = null
  }
  prototype.first = function (): XmlNode | null {
    return inDocumentOrder(this.nodes)?.[0] ?? first.call(this)
  }
  prototype.toArray = function (): XmlNode[] {
    return inDocumentOrder(this.nodes) ?? toArray.call(this)
  }
}

speedUp(library.XNodeSet.prototype)
