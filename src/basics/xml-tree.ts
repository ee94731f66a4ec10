export const ELEMENT = 1
export const ATTRIBUTE = 2
export const TEXT = 3
export const CDATA = 4
export const INSTRUCTION = 7
export const COMMENT = 8
export const DOCUMENT = 9

/** What all nodes of one name in one document share. */
export interface NodeKind {
  nodeType: number
  nodeName: string
  localName?: string
  prefix?: string
  namespaceURI?: string | null
  document?: XmlNode
}

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' }
const encoded = (char: string): string => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`

/**
 * A node that cannot change, with the part of the DOM that XPath reads. A node of a whole DOM is ten times its size,
 * which a body of some megabytes turns into gigabytes.
 */
export class XmlNode {
  firstChild: XmlNode | null = null
  nextSibling: XmlNode | null = null
  previousSibling: XmlNode | null = null

  constructor(
    private readonly kind: NodeKind,
    private readonly owner: XmlNode | null,
    /** Its place in the document. */
    readonly order: number,
    /** Its text, or an element's attributes. */
    public content?: string | XmlNode[],
  ) {}

  get nodeType(): number {
    return this.kind.nodeType
  }

  get nodeName(): string {
    return this.kind.nodeName
  }

  get localName(): string | null {
    return this.kind.localName ?? null
  }

  get prefix(): string | null {
    return this.kind.prefix ?? null
  }

  get namespaceURI(): string | null {
    return this.kind.namespaceURI ?? null
  }

  get ownerDocument(): XmlNode | null {
    return this.kind.document ?? null
  }

  get parentNode(): XmlNode | null {
    return this.nodeType === ATTRIBUTE ? null : this.owner
  }

  get ownerElement(): XmlNode | null {
    return this.nodeType === ATTRIBUTE ? this.owner : null
  }

  get documentElement(): XmlNode | undefined {
    return this.childNodes.find(({ nodeType }) => nodeType === ELEMENT)
  }

  get nodeValue(): string | null {
    return typeof this.content === 'string' ? this.content : null
  }

  // The parser reads an element's name as `tagName`, and XPath an attribute's as `name`, with its `value`.
  get tagName(): string {
    return this.nodeName
  }

  get name(): string {
    return this.nodeName
  }

  get value(): string {
    return this.nodeValue ?? ''
  }

  get attributes(): XmlNode[] & { item(index: number): XmlNode | undefined } {
    const list = Array.isArray(this.content) ? this.content : []
    return Object.assign([...list], { item: (index: number) => list[index] })
  }

  get childNodes(): XmlNode[] {
    const children: XmlNode[] = []
    for (let child = this.firstChild; child; child = child.nextSibling) children.push(child)
    return children
  }

  get textContent(): string {
    if (typeof this.content === 'string') return this.content
    const parts = this.childNodes.filter(({ nodeType }) => nodeType !== COMMENT && nodeType !== INSTRUCTION)
    return parts.map(({ textContent }) => textContent).join('')
  }

  getAttribute(name: string): string | null {
    return this.attributes.find((attribute) => attribute.name === name)?.value ?? null
  }

  getAttributeNodeNS(namespace: string | null, localName: string): XmlNode | null {
    return this.attributes.find((each) => each.namespaceURI === namespace && each.localName === localName) ?? null
  }

  getAttributeNS(namespace: string | null, localName: string): string | null {
    return this.getAttributeNodeNS(namespace, localName)?.value ?? null
  }

  /** The XML of a node that has no children. An attribute has a space in front. */
  toString(): string {
    const { nodeType, name, value } = this
    if (nodeType === ATTRIBUTE) return ` ${name}="${value.replace(/[<>&"\t\n\r]/g, encoded)}"`
    if (nodeType === CDATA) return `<![CDATA[${value}]]>`
    if (nodeType === INSTRUCTION) return `<?${name} ${value}?>`
    return nodeType === COMMENT ? `<!--${value}-->` : value.replace(/[<&>]/g, encoded)
  }
}
