import type { XmlElement, XmlNode } from '../../../basics/xml'
import type { Helper } from '../../../languages/handlebars/dialect'
import { onDemand } from '../../../load/on-demand'
import { xmlOf } from '../../matching/body-views'
import type { TemplateScope } from '../../templating/helpers'
import { subjectOf } from './data-helpers'
import { complaint, listOrSingle, printingAs, printValue, type Helpers } from './values'

export const xmlText = onDemand(() => import('../xml-text'))

/** An element prints as XML, and has a `name`, a `text` and `attributes`. */
function nodeValue(node: XmlNode | string): object {
  const print = (): string => xmlText().printNode(node)
  if (!xmlText().isElement(node)) return printingAs({ text: print() }, print, print)
  const { tagName, textContent, attributes } = node as XmlElement
  const values = Object.fromEntries(attributes.map(({ name, value }) => [name, value]))
  return printingAs({ name: tagName, text: textContent, attributes: values }, print, print)
}

function selecting(prefix: string): Helper<TemplateScope> {
  return ({ args: [source, expression], scope }) => {
    if (source === undefined || source === null) return ''
    const document = xmlOf(scope.request, printValue(source))
    if (!document) return complaint(`${printValue(source)} is not valid XML`)
    const nodes = xmlText().select(xmlText().xpathOf(prefix + printValue(expression)), document)
    return nodes.length === 0 ? '' : listOrSingle(nodes.map(nodeValue))
  }
}

export const XML_HELPERS: Helpers = {
  xPath: selecting(''),
  soapXPath: selecting('/Envelope/Body/'),
  formatXml: (call) => {
    const root = xmlOf(call.scope.request, subjectOf(call))?.documentElement
    if (!root) return complaint('Input is not valid XML')
    const text = xmlText().prettyXml(root)
    return call.hash.format === 'compact' ? text.replace(/>\n\s*/g, '>') : text
  },
}
