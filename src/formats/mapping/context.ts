import { getOrCreate, once } from '../../basics/once'
import type { Template } from '../../languages/handlebars/dialect'
import type { Filler, FormatContext } from '../format'
import { createTemplateCompiler } from '../templating/compiler'
import type { TemplateScope } from '../templating/helpers'
import type { Parsers } from './parsing'
import { plainTemplate } from './plain-template'
import { TEMPLATE_NAMES } from './template-data'

export interface MappingContext extends FormatContext {
  parsers: Parsers
  /** Of the file's own contract. */
  ownFiller?: Filler
  /** Whether the mapping at hand is `exact`. */
  isExact?: boolean
  /** Whether what its pattern names must be all that the request has, as for an override under the option `strict`. */
  isWhole?: boolean
  /** Whether a name whose value is `undefined` must be absent from the request. Otherwise it is left out of the pattern. */
  isUndefinedAbsent?: boolean
  /** The names that templates may use here, beyond those of the request. */
  templateNames: readonly string[]
  compileTemplate(source: string): Template<TemplateScope>
}

export function withTemplateNames(
  context: Omit<MappingContext, 'compileTemplate'>,
  more: readonly string[],
): MappingContext {
  const templateNames = [...context.templateNames, ...more]
  const hasUsers = (): boolean => (context.auth.own ?? context.auth.outer()) !== undefined
  const compiler = once(() =>
    createTemplateCompiler(context, [...TEMPLATE_NAMES, ...templateNames, ...(hasUsers() ? ['user'] : [])]),
  )
  const templates = new Map<string, Template<TemplateScope>>()
  return {
    ...context,
    templateNames,
    compileTemplate: (source) =>
      plainTemplate(source, context) ?? getOrCreate(templates, source, () => compiler()(source)),
  }
}
