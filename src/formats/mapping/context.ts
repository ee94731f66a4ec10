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
  compileTemplate(source: string): Template<TemplateScope>
}
