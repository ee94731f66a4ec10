import type { Helper, Template } from '../../languages/handlebars/dialect'
import { toPlainJson } from '../../languages/java/json'
import { onDemand } from '../../load/on-demand'
import type { FormatContext } from '../format'
import { jsonPathLanguage, xpathLanguage } from '../matching/body-views'
import { compileOwnJsonPath, inJaywaysDialect, type FindInBody } from '../matching/own-json-path'
import { dateFormats } from './dates'
import { createFaker } from './faker'
import { asHelpers, HELPERS, printValue, type TemplateScope } from './helpers'

export const handlebarsLanguage = onDemand(() => import('../../languages/handlebars'))

/** A compiler of Handlebars with mockweave's helpers. If `names` are given, a template may start from no other. */
export function createTemplateCompiler(
  context: FormatContext,
  names?: readonly string[],
): (source: string) => Template<TemplateScope> {
  const faker = createFaker(context.loadFaker)
  // Only an expression that the file spells out may hold script. One that is computed may come from the request.
  const writtenPaths = new Map<string, FindInBody>()
  const jsonPath: Helper<TemplateScope> = ({ args: [path], scope }) => {
    const find = writtenPaths.get(String(path)) ?? inJaywaysDialect(jsonPathLanguage().compileJsonPath(String(path)))
    return toPlainJson(find(scope.request).found ?? null)
  }
  return handlebarsLanguage().createCompiler<TemplateScope>({
    names,
    print: printValue,
    helpers: { ...HELPERS, jsonPath, faker: faker.helper, ...asHelpers(context.extensions?.helpers) },
    needArguments: ['date', 'base64', 'urlEncode'].filter((name) => !context.extensions?.helpers?.[name]),
    repeatable: ['query', 'form'],
    inspect: (helper, [first], settings) => {
      const literal = typeof first === 'string' ? first : undefined
      if (helper === 'jsonPath') writtenPaths.set(literal ?? '$', compileOwnJsonPath(literal ?? '$'))
      if (helper === 'date' || (helper === 'now' && settings.includes('format'))) dateFormats()
      if (helper === 'xpath') void new (xpathLanguage().XPath)(literal ?? '/')
      if (helper === 'faker' && !context.extensions?.helpers?.faker) faker.find(literal ?? 'person.fullName')
    },
  })
}
