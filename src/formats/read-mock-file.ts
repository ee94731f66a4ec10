import type { Document } from '../load/document'
import { Field } from '../load/field'
import { onDemand } from '../load/on-demand'
import type { FormatContext } from './format'
import { holdsStubs } from './wiremock/recognition'

const xmlSyntax = onDemand(() => import('./steps/xml-syntax'))

/** Reads YAML, JSON or XML. Only pipelines are written in XML. */
export function readMockFile(path: string, context: FormatContext): Document {
  const file = context.files.text(path)
  return /^\s*</.test(file.text)
    ? xmlSyntax().readXml(file, context)
    : context.files.document(file, (document) => holdsStubs(new Field(document)))
}
