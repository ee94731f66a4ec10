import type { Helper } from '../../../languages/handlebars/dialect'
import { onDemand } from '../../../load/on-demand'
import { xmlOf, xpathLanguage } from '../../matching/body-views'
import type { TemplateScope } from '../../templating/helpers'
import { subjectOf } from './data-helpers'
import { complaint, listOrSingle, printValue, type Helpers } from './values'

export const xmlText = onDemand(() => import('../xml-text'))

function selecting(prefix: string): Helper<TemplateScope> {
  return ({ args: [source, expression], scope }) => {
    if (source === undefined || source === null) return ''
    const document = xmlOf(scope.request, printValue(source))
    if (!document) return complaint(`${printValue(source)} is not valid XML`)
    const texts = xmlText().selectTexts(
      new (xpathLanguage().XPath)(prefix + printValue(expression), {}, true),
      document,
    )
    return texts.length === 0 ? '' : listOrSingle(texts)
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
