import type { Document } from '../load/document'
import { Field } from '../load/field'
import { onDemand } from '../load/on-demand'
import type { FormatContext } from './format'
import { holdsStubs } from './wiremock/recognition'

const xmlSyntax = onDemand(() => import('./steps/xml-syntax'))

/** Reads YAML, JSON or XML. Only pipelines are written in XML. */
export function readMockFile(path: string, context: FormatContext): Document {
  return context.files.document(path, {
    readOther: (file) => (/^\s*</.test(file.text) ? xmlSyntax().readXml(file, context) : undefined),
    mayBeLoose: (document) => holdsStubs(new Field(document)),
  })
}
