import { resolve } from '../../basics/resolve-path'
import { getOrCreate } from '../../basics/once'
import { decodeText } from '../../basics/text'
import type { Field } from '../../load/field'
import { BINARY, typeOfFile } from '../../load/file-type'
import { PLAIN_TEXT } from '../../basics/media-type'
import type { Body, BodyChoice } from './compiled-body'
import type { MappingContext } from './context'
import { compileText, fixed } from './json-template'
import { templateBody } from './text-body'

export function compileFile(field: Field, context: MappingContext, isLiteral: boolean): Body | BodyChoice {
  const { files } = context
  const name = field.text()
  const rendered = (path: string, source: string): Body =>
    templateBody(source, typeOfFile(path.slice(0, -'.hbs'.length)) ?? PLAIN_TEXT, field, context, isLiteral)
  const isTemplate = /\.hbs$/i.test(name)
  if (isLiteral || !name.includes('{{') || files.find(name, [field.document.folder], 'file')) {
    const path = files.referencedBy(field)
    return isTemplate ? rendered(path, files.text(path).text) : bytesBody(files.bytes(path), typeOfFile(path))
  }

  const folderName = /^[^{]*\//.exec(name)?.[0] ?? ''
  const folder = resolve(field.document.folder, folderName)
  const read = field.blame(() => files.serve(folder))
  if (files.system.kind(folder) !== 'folder')
    field.fail(`Folder not found: ${folderName}`, files.hintFor(folderName.slice(0, -1), [field.document.folder]))
  const rest = compileText(name.slice(folderName.length), field, context)
  // Compiled now, so that their faults show at load and all that they need is there.
  const templates = new Map<string, Body>()
  if (isTemplate)
    for (const path of files.walk(folder).filter((file) => /\.hbs$/i.test(file)))
      templates.set(path, rendered(path, files.text(path).text))
  return {
    choose: (hit) => {
      const wanted = rest.render(hit)
      const file = /(^|[/\\])\./.test(wanted) ? undefined : read(wanted)
      if (!file || !isTemplate) return file && bytesBody(file.bytes, typeOfFile(file.path))
      return getOrCreate(templates, file.path, () => rendered(file.path, decodeText(file.bytes)))
    },
  }
}

export function bytesBody(bytes: Uint8Array, type: string = BINARY): Body {
  return { type, ...fixed(() => bytes) }
}
