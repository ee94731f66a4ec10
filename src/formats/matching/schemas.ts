import { dirname, extname } from 'pathe'
import { messageOf, MockFileError } from '../../basics/errors'
import { percentDecode } from '../../basics/text'
import type { Draft, Validator, Violation } from '../../languages/json-schema'
import { Field } from '../../load/field'
import { onDemand } from '../../load/on-demand'
import type { FormatContext } from '../format'

const jsonSchemaLanguage = onDemand(() => import('../../languages/json-schema'))
const xsdLanguage = onDemand(() => import('../../languages/xsd'))

export function isXsd(path: string, { files }: FormatContext): boolean {
  return extname(path).toLowerCase() === '.xsd' || /^\s*</.test(files.text(path).text)
}

/** Compiles a JSON Schema that stands in the file at `path`. A `$ref` may name other files, never the network. */
export function jsonSchemaAt(
  schema: unknown,
  path: string,
  field: Field,
  context: FormatContext,
  draft?: Draft,
): Validator {
  const { files } = context
  // A schema with an `$id` on the web names its neighbours by that address: the longest end of it that is a file.
  const neighbour = (address: string): string => {
    const ends = address.split('/').map((_, index, parts) => parts.slice(index).join('/'))
    return ends.slice(3).find((end) => files.find(end, [dirname(path)], 'file')) ?? ends.at(-1)!
  }
  const read = (id: string): unknown => {
    const address = percentDecode(id)
    const reference = id.startsWith('file:')
      ? address.replace(/^file:\/*(?=\/\w:)\/|^file:\/*(?=\/)/, '')
      : neighbour(address)
    return new Field(files.document(files.referencedBy(field, reference, [dirname(path)]))).json()
  }
  const { compileJsonSchema } = jsonSchemaLanguage()
  const id = `file:///${encodeURI(path).replace(/^\//, '').replace(/[#?]/g, encodeURIComponent)}`
  return field.blame(() => compileJsonSchema(schema, { id, read, draft }))
}

export function jsonSchemaFile(path: string, field: Field, context: FormatContext): Validator {
  return jsonSchemaAt(new Field(context.files.document(path)).json(), path, field, context)
}

/** The validator takes a document's text. It works once the load's preparations have ended. */
export function xsdFile(path: string, field: Field, { files, preparations }: FormatContext): Validator {
  let validator: Validator
  const read = (reference: string, from: string): { path: string; text: string } =>
    files.text(
      files.referencedBy(field, reference.replace(/^classpath:\/*|^https?:.*\//, ''), [dirname(from), files.root]),
    )
  const compiled = xsdLanguage()
    .compileXsd(path, read)
    .then(
      (ready) => (validator = ready),
      (error: unknown) => {
        throw new MockFileError([field.problem(`Invalid XSD ${files.nameOf(path)}: ${messageOf(error).trim()}`)])
      },
    )
  // The load may fail for another reason, and then nobody awaits this.
  compiled.catch(() => {})
  preparations.push(compiled)
  return (text) => validator(text)
}

export function describeViolation({ pointer, message }: Violation): string {
  return pointer === '' ? message : `${pointer} ${message}`
}
