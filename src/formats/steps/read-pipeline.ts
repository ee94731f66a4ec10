import type { Document } from '../../load/document'
import { onDemand } from '../../load/on-demand'
import type { TextFile } from '../../load/read-document'
import type { FormatContext } from '../format'

const xmlSyntax = onDemand(() => import('./xml-syntax'))

export function readXmlPipeline(file: TextFile, context: FormatContext): Document {
  return xmlSyntax().readXml(file, context)
}

export function readPipeline(path: string, context: FormatContext): Document {
  const file = context.files.text(path)
  return /^\s*</.test(file.text) ? readXmlPipeline(file, context) : context.files.document(file)
}
