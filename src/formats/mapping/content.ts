import { PLAIN_TEXT, typeOfRendered } from '../../basics/media-type'
import { once } from '../../basics/once'
import { decodeText } from '../../basics/text'
import { listsByName } from '../../engine/request-view'
import type { Field } from '../../load/field'
import { typeOfFile } from '../../load/file-type'
import { onDemand } from '../../load/on-demand'
import type { Body } from './compiled-body'
import type { MappingContext } from './context'
import { fixed } from './json-template'
import type { Hit } from './template-data'

const jspLanguage = onDemand(() => import('../../languages/jsp'))

const COULD_BE_A_PATH = /^[^\n\0<>{}"|*?]{1,255}$/
const LOOKS_LIKE_A_PATH = /^[\w./\\-]+\.\w{2,5}$/

/** Mockingbird's `content`: the name of a file or else text, with `<% %>` templates. */
export function compileContent(field: Field, { files, problems }: MappingContext, isLiteral: boolean): Body {
  const text = field.text()
  const folders = [field.document.folder, files.root]
  const path = COULD_BE_A_PATH.test(text) ? files.find(text, folders, 'file') : undefined
  if (!path && LOOKS_LIKE_A_PATH.test(text) && (typeOfFile(text) || /[/\\]/.test(text)))
    problems.warn(() => field.problem(`"${text}" names no file, so it is sent as text`, files.hintFor(text, folders)))

  const type = (path && typeOfFile(path)) || PLAIN_TEXT
  const bytes = path === undefined ? undefined : files.bytes(path)
  const source = bytes ? decodeText(bytes) : text
  // An image can hold the two bytes by chance.
  if (isLiteral || !source.includes('<%') || source.includes('\0')) return { type, ...fixed(() => bytes ?? text) }

  const template = field.blame(() => jspLanguage().compileJsp(source), path && `The template is ${files.nameOf(path)}.`)
  return {
    type: typeOfRendered(type, source),
    render: (hit) => template(variablesOf(hit), hit.exchange.session.random, hit.rendering.budget),
  }
}

function variablesOf({ exchange: { request }, parsers }: Hit): Record<string, unknown> {
  const { javaList, javaMap } = jspLanguage()
  const { query, headers } = request
  const titleCase = (name: string): string => name.replace(/(^|-)./g, (start) => start.toUpperCase())
  const parameters = once(() => listsByName(query))
  const headerNames = request.headerList.map(([name]) => titleCase(name))
  return {
    request: {
      method: request.method,
      uri: request.path,
      content: request.text,
      query: javaMap([...new Set(query.keys())], (name) =>
        parameters().has(name) ? javaList(parameters().get(name)!) : undefined,
      ),
      header: javaMap(headerNames, (name) =>
        headerNames.includes(titleCase(name.toLowerCase())) ? headers.get(name) : undefined,
      ),
    },
    parsing: javaMap([...parsers.keys()], (name) =>
      parsers.has(name) ? request.derive(parsers.get(name)!.parse) : undefined,
    ),
  }
}
