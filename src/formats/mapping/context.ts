import type { Template } from '../../languages/handlebars/dialect'
import type { Filler, FormatContext } from '../format'
import type { TemplateScope } from '../templating/helpers'
import type { Parsers } from './parsing'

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
  compileTemplate(source: string): Template<TemplateScope>
}
