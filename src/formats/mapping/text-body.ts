import { holdsJson, isMarkupType, typeOfRendered } from '../../basics/media-type'
import { escapeXml } from '../../basics/text'
import type { Field } from '../../load/field'
import { JsonText } from '../templating/helpers'
import type { Body } from './compiled-body'
import type { MappingContext } from './context'
import { compileText } from './json-template'

/** Text from a template, escaped to suit the content type that it is sent with. */
export function templateBody(
  source: string,
  type: string,
  field: Field,
  context: MappingContext,
  isLiteral: boolean,
): Body {
  const text = compileText(source, field, context, isLiteral)
  return {
    type: typeOfRendered(type, source),
    fixed: text.fixed,
    render: (hit, contentType) =>
      text.render(hit, isMarkupType(contentType) ? escapeXml : holdsJson(contentType) ? escapeJson : undefined),
  }
}

function escapeJson(text: string, value: unknown): string {
  return value instanceof JsonText ? text : JSON.stringify(text).slice(1, -1)
}
