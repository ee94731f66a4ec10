import type { Template } from '../../../languages/handlebars/dialect'
import type { FormatContext } from '../../format'
import { jsonPathLanguage, xpathLanguage } from '../../matching/body-views'
import { handlebarsLanguage } from '../../templating/compiler'
import { asHelpers, type TemplateScope } from '../../templating/helpers'
import { BLOCK_HELPERS } from './block-helpers'
import { DATA_HELPERS } from './data-helpers'
import { DATE_HELPERS } from './date-helpers'
import { JSON_HELPERS } from './json-helpers'
import { LOGIC_HELPERS } from './logic-helpers'
import { NUMBER_HELPERS } from './number-helpers'
import { RANDOM_HELPERS } from './random-helpers'
import { TEXT_HELPERS } from './text-helpers'
import { Fraction, printValue, type Helpers } from './values'
import { XML_HELPERS, xmlText } from './xml-helpers'

export { renderingOf } from './request-model'

const HELPERS: Helpers = {
  ...BLOCK_HELPERS,
  ...NUMBER_HELPERS,
  ...DATA_HELPERS,
  ...DATE_HELPERS,
  ...JSON_HELPERS,
  ...LOGIC_HELPERS,
  ...RANDOM_HELPERS,
  ...TEXT_HELPERS,
  ...XML_HELPERS,
  'java-double': ({ args: [value] }) => new Fraction(Number(value)),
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
    keepsStandaloneLines: true,
    inspect: (helper) => {
      if (Object.hasOwn(XML_HELPERS, helper)) loadXml()
      if (Object.hasOwn(JSON_HELPERS, helper)) jsonPathLanguage()
    },
  })
  return (source) => compile(withoutOuterTildes(source).replace(/\{\{[^]*?\}\}/g, translateTag))
}

// WireMock hands Handlebars only what lies between the first tag and the last, so the text around them is never trimmed.
function withoutOuterTildes(source: string): string {
  const first = source.indexOf('{{') + 2
  const rest = source[first] === '~' ? source.slice(0, first) + source.slice(first + 1) : source
  const last = rest.lastIndexOf('}}')
  return rest[last - 1] === '~' ? rest.slice(0, last - 1) + rest.slice(last) : rest
}

// Java's Handlebars takes `list.0`, where JavaScript's needs `list.[0]`, and it tells `2.0` from `2`.
function translateTag(tag: string): string {
  return tag.replace(
    /'[^']*'|"[^"]*"|\[[^[\]]*\]|(?<=[\s=])(-?\d+\.\d+)(?=[\s)}~])|\.(\d+)(?=[\s.)}~])/g,
    (token, double?: string, index?: string) => (double ? `(java-double ${double})` : index ? `.[${index}]` : token),
  )
}
