import type { Template } from '../../languages/handlebars/dialect'
import { onDemand } from '../../load/on-demand'
import type { FormatContext } from '../format'
import { jsonPathLanguage, xpathLanguage } from '../matching/body-views'
import { createFaker } from './faker'
import { asHelpers, HELPERS, printValue, type TemplateScope } from './helpers'

export const handlebarsLanguage = onDemand(() => import('../../languages/handlebars'))

/** A compiler of Handlebars with mockweave's helpers. If `names` are given, a template may start from no other. */
export function createTemplateCompiler(
  context: FormatContext,
  names?: readonly string[],
): (source: string) => Template<TemplateScope> {
  const faker = createFaker(context.loadFaker)
  return handlebarsLanguage().createCompiler<TemplateScope>({
    names,
    print: printValue,
    helpers: { ...HELPERS, faker: faker.helper, ...asHelpers(context.extensions?.helpers) },
    inspect: (helper, [first]) => {
      const literal = typeof first === 'string' ? first : undefined
      if (helper === 'jsonPath') jsonPathLanguage().compileJsonPath(literal ?? '$')
      if (helper === 'xpath') void new (xpathLanguage().XPath)(literal ?? '/')
      if (helper === 'faker' && !context.extensions?.helpers?.faker) faker.find(literal ?? 'person.fullName')
    },
  })
}
