import { MockFileError } from '../basics/errors'
import type { Document } from '../load/document'
import { Field } from '../load/field'
import { onDemand } from '../load/on-demand'
import { foreignText } from './foreign'
import type { FormatContext } from './format'
import { isSdlFile, sdlDocument } from './graphql/recognition'
import { holdsStubs } from './wiremock/recognition'

const xmlSyntax = onDemand(() => import('./steps/xml-syntax'))

/** Reads YAML, JSON, XML or SDL. Only pipelines are written in XML. */
export function readMockFile(path: string, context: FormatContext): Document {
  if (isSdlFile(path)) return sdlDocument(context.files.text(path))
  return context.files.document(path, {
    readOther: (file) => {
      const foreign = foreignText(file)
      if (foreign) throw new MockFileError([{ file: file.name, line: 1, column: 1, message: foreign }])
      return /^\s*</.test(file.text) ? xmlSyntax().readXml(file, context) : undefined
    },
    mayBeLoose: (document) => holdsStubs(new Field(document)),
  })
}

/** One file, or all the files of SDL in a folder. */
export function readSchemaOrDocument(path: string, context: FormatContext): Field[] {
  const { files } = context
  const paths = files.system.kind(path) === 'folder' ? files.walk(path).filter(isSdlFile) : [path]
  if (paths.length === 0)
    throw new MockFileError([{ file: files.nameOf(path), message: 'The folder holds no GraphQL schema' }])
  return paths.map((each) => new Field(isSdlFile(each) ? readMockFile(each, context) : files.document(each)))
}
