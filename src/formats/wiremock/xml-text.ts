import { childElements, type XmlDocument, type XmlElement, type XmlNode } from '../../basics/xml'
import type { XPath } from '../../languages/xpath'

/** What an expression selects, as WireMock prints it: an element as XML, and anything else as its value. */
export function selectTexts(xpath: XPath, document: XmlDocument): string[] {
  const found = xpath.select(document)
  return Array.isArray(found) ? found.map(printNode) : [String(found)]
}

function printNode(node: XmlNode): string {
  return node.nodeType === node.ELEMENT_NODE ? prettyXml(node as XmlElement) : (node.nodeValue ?? '')
}

export function prettyXml(element: XmlElement, indent: string = ''): string {
  const children = childElements(element)
  if (children.length === 0) return `${indent}${String(element)}\n`
  const opening = String(element.cloneNode(false)).replace(/\/>$/, '>')
  return `${indent}${opening}\n${children.map((child) => prettyXml(child, `${indent}  `)).join('')}${indent}</${element.tagName}>\n`
}
