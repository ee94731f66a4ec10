import xpath from 'xpath'
import { messageOf } from '../basics/errors'
import { childElements, type XmlDocument, type XmlNode } from '../basics/xml'

export { tryParseXml } from '../basics/xml'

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
  XNodeSet: new () => unknown
}
interface LibraryValue {
  str?: string
  num?: number
  b?: boolean
  stringValue(): string
  toUnsortedArray(): XmlNode[]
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
    return value instanceof library.XNodeSet ? inDocumentOrder(value, document) : (value.str ?? value.num ?? value.b)!
  }

  /** The string value: that of the first node, for several. */
  text(document: XmlDocument): string {
    const value = this.#evaluate(document)
    if (!(value instanceof library.XNodeSet)) return value.stringValue()
    const [first] = inDocumentOrder(value, document)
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

export function nodeText(node: XmlNode): string {
  return (node.nodeType === node.DOCUMENT_NODE ? childElements(node)[0] : node)?.textContent ?? node.nodeValue ?? ''
}

interface Outline {
  order: Map<XmlNode, number>
  prefixes: Map<string, string>
}

const outlines = new WeakMap<XmlDocument, Outline>()

function outlineOf(document: XmlDocument): Outline {
  let outline = outlines.get(document)
  if (outline) return outline
  const { order, prefixes } = (outline = {
    order: new Map(),
    prefixes: new Map([['xml', 'http://www.w3.org/XML/1998/namespace']]),
  })
  const visit = (node: XmlNode): void => {
    order.set(node, order.size)
    if (node.prefix === 'xmlns' && !prefixes.has(node.localName!)) prefixes.set(node.localName!, node.nodeValue!)
    if ('attributes' in node) for (const attribute of (node.attributes ?? []) as Iterable<XmlNode>) visit(attribute)
    for (let child = node.firstChild; child; child = child.nextSibling) visit(child)
  }
  visit(document)
  outlines.set(document, outline)
  return outline
}

function boundIn(document: XmlDocument, prefix: string): string | undefined {
  return outlineOf(document).prefixes.get(prefix)
}

// The library's own ordering walks the siblings for each comparison, which is quadratic.
function inDocumentOrder(nodeSet: LibraryValue, document: XmlDocument): XmlNode[] {
  const nodes = nodeSet.toUnsortedArray()
  if (nodes.length < 2) return nodes
  const { order } = outlineOf(document)
  return nodes.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0))
}
