import { remembering } from '../../basics/once'
import { childElements, type XmlDocument, type XmlElement, type XmlNode } from '../../basics/xml'
import { ELEMENT } from '../../basics/xml-tree'
import { XPath, type Namespaces } from '../../languages/xpath'

const TOKEN = /"[^"]*"|'[^']*'|[\p{L}_][\p{L}\d_.-]*(?::[\p{L}_*][\p{L}\d_.-]*)?(?:\s*(?:\(|::))?|\S/gu

/** Without `namespaces`, WireMock knows nodes by their local names alone, so a name with a prefix selects nothing. */
export function compileXPath(expression: string, namespaces: Namespaces = {}): XPath {
  // Compiled as written first, so that an error quotes what the stub says.
  const asWritten = new XPath(expression, namespaces)
  if (Object.keys(namespaces).length > 0) return asWritten
  let expectsOperand = true
  const rewritten = expression.replace(TOKEN, (token) => {
    const isWord = /^[\p{L}_*]/u.test(token) && !/[(:]$/.test(token)
    const isName = isWord && expectsOperand && token !== '*'
    // A word after an operand is an operator, such as `and`.
    expectsOperand = isWord ? !expectsOperand : /[-+@:([,/|=<>]$/.test(token)
    return isName ? `*[local-name()='${token}']` : token
  })
  return new XPath(rewritten)
}

/** For an expression that a template gives on each call. */
export const xpathOf: (expression: string) => XPath = remembering(compileXPath)

/** What an expression selects: nodes, or the text of a computed value. */
export function select(xpath: XPath, document: XmlDocument): (XmlNode | string)[] {
  const found = xpath.select(document)
  return Array.isArray(found) ? found : [String(found)]
}

export const isElement = (node: XmlNode | string): boolean => typeof node !== 'string' && node.nodeType === ELEMENT

/** An element as XML, and anything else as its value. */
export function printNode(node: XmlNode | string): string {
  return typeof node === 'string' ? node : isElement(node) ? prettyXml(node) : (node.nodeValue ?? '')
}

/** Namespaces that are declared further up are left out, as WireMock leaves them. */
export function prettyXml(element: XmlElement, indent: string = ''): string {
  const opening = `${indent}<${element.tagName}${element.attributes.map(String).join('')}`
  const closing = `</${element.tagName}>\n`
  const children = element.childNodes
  if (children.length === 0) return `${opening}/>\n`
  if (childElements(element).length === 0) return `${opening}>${children.map(String).join('')}${closing}`
  const lines = children.map((child) => {
    if (isElement(child)) return prettyXml(child, `${indent}  `)
    const text = String(child).trim()
    return text && `${indent}  ${text}\n`
  })
  return `${opening}>\n${lines.join('')}${indent}${closing}`
}
