import { PLAIN_TEXT } from '../../basics/media-type'
import { fromBase64 } from '../../basics/text'
import { isTypedScalar } from '../../load/document'
import type { Field } from '../../load/field'
import { onDemand } from '../../load/on-demand'
import type { Body, BodyChoice } from './compiled-body'
import { compileContent } from './content'
import type { MappingContext } from './context'
import { bytesBody, compileFile } from './file-body'
import { compileJsonText } from './json-template'
import { templateBody } from './text-body'

const streams = onDemand(() => import('./realtime/streams'))

type Compile = (field: Field, context: MappingContext, isLiteral: boolean) => Body | BodyChoice

const BODIES = {
  json: (field, context, isLiteral) => ({ type: 'application/json', ...compileJsonText(field, context, isLiteral) }),
  body: (field, context, isLiteral) => {
    if (field.isMap || field.isList)
      field.fail('"body" must be text', 'For JSON use "json". Put a template that starts with "{{" in quotes.')
    return templateBody(field.text(), PLAIN_TEXT, field, context, isLiteral)
  },
  base64: (field) => {
    try {
      return bytesBody(fromBase64(field.text()))
    } catch {
      return field.fail(`"${field.name}" is not valid Base64`)
    }
  },
  file: compileFile,
  content: compileContent,
  events: (...args) => streams().compileEvents(...args),
  chunks: (...args) => streams().compileChunks(...args),
} satisfies Record<string, Compile>

export function compileBody(
  kind: keyof typeof BODIES,
  field: Field,
  context: MappingContext,
  isLiteral: boolean,
): Body | BodyChoice {
  const isBinary = isTypedScalar(field.raw) && field.raw.isBinary && (kind === 'body' || kind === 'content')
  return BODIES[isBinary ? 'base64' : kind](field, context, isLiteral)
}
