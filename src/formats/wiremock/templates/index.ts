import type { Template } from '../../../languages/handlebars/dialect'
import type { FormatContext } from '../../format'
import { jsonPathLanguage, xpathLanguage } from '../../matching/body-views'
import { handlebarsLanguage } from '../../templating/compiler'
import { asHelpers, type TemplateScope } from '../../templating/helpers'
import { DATA_HELPERS } from './data-helpers'
import { DATE_HELPERS } from './date-helpers'
import { JSON_HELPERS } from './json-helpers'
import { LOGIC_HELPERS } from './logic-helpers'
import { RANDOM_HELPERS } from './random-helpers'
import { TEXT_HELPERS } from './text-helpers'
import { printValue } from './values'
import { XML_HELPERS, xmlText } from './xml-helpers'

export { renderingOf } from './request-model'

const HELPERS = {
  ...DATA_HELPERS,
  ...DATE_HELPERS,
  ...JSON_HELPERS,
  ...LOGIC_HELPERS,
  ...RANDOM_HELPERS,
  ...TEXT_HELPERS,
  ...XML_HELPERS,
}

function loadXml(): void {
  xpathLanguage()
  xmlText()
}

export function loadLanguages(): void {
  jsonPathLanguage()
  loadXml()
}

/** A compiler of Handlebars as WireMock runs it. */
export function createCompiler({ extensions }: FormatContext): (source: string) => Template<TemplateScope> {
  const compile = handlebarsLanguage().createCompiler<TemplateScope>({
    helpers: { ...HELPERS, ...asHelpers(extensions?.helpers) },
    print: printValue,
    looksInOuterContexts: true,
    inspect: (helper) => {
      if (Object.hasOwn(XML_HELPERS, helper)) loadXml()
      if (Object.hasOwn(JSON_HELPERS, helper)) jsonPathLanguage()
    },
  })
  return (source) => compile(source.replace(/\{\{[^]*?\}\}/g, bracketIndexes))
}

// Java's Handlebars takes `list.0`, where JavaScript's needs `list.[0]`.
function bracketIndexes(expression: string): string {
  return expression.replace(/'[^']*'|"[^"]*"|(?<=[\s(={]-?\d+)\.\d+|\.(\d+)(?=[\s.)}~])/g, (token, index?: string) =>
    index ? `.[${index}]` : token,
  )
}
