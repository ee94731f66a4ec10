import { basename, dirname, join } from 'pathe'
import { MockFileError } from '../basics/errors'
import { decodeText } from '../basics/text'
import type { Route } from '../engine/route'
import type { Document } from '../load/document'
import { Field } from '../load/field'
import { Problems } from '../load/problems'
import type { FormatContext } from './format'
import { foreignDocument } from './foreign'
import { describeForeign, formatOf, listsMappings, resemblesMockFile, SOURCE_FILE, wiremockFormat } from './formats'
import { isSchema, isSdlFile } from './graphql/recognition'
import * as mappingFormat from './mapping'
import { readMockFile } from './read-mock-file'

const SUPPORTED =
  'Expected a mock file (with "mapping"), a Regurgitator pipeline, a WireMock stub, an OpenAPI document, a GraphQL schema, a Postman collection, a nock fixture or a HAR file.'

/** A file or a folder of any format. */
export function compilePath(path: string, context: FormatContext): Route[] {
  const { system } = context.files
  if (system.kind(path) === 'file') return compileDocument(readMockFile(path, context), context)
  // WireMock reads only JSON, so YAML marks a folder of mock files that happens to have the same name.
  const isStubFolder = (folder: string): boolean =>
    basename(folder) === 'mappings' &&
    system.kind(folder) === 'folder' &&
    context.files.walk(folder).every((file) => !/\.ya?ml$/i.test(file))
  const stubs = join(path, 'mappings')
  if (isStubFolder(stubs) || [stubs, join(path, '__files')].every((folder) => system.kind(folder) === 'folder'))
    return wiremockFormat().compileFolder(stubs, context)
  return isStubFolder(path) || system.kind(join(dirname(path), '__files')) === 'folder'
    ? wiremockFormat().compileFolder(path, context)
    : compileFolder(path, context)
}

export function compileDocument(document: Document, context: FormatContext): Route[] {
  const root = new Field(document)
  if (root.isNull) root.fail('The file is empty', 'Start it with "mapping:" and a list of requests and responses.')
  const known = formatOf(root, context)
  const foreign = known || document.path === undefined ? undefined : describeForeign(root)
  if (foreign) throw new MockFileError([{ file: document.name, line: 1, column: 1, message: foreign }])
  const format = known ?? (document.path === undefined || resemblesMockFile(root) ? mappingFormat : undefined)
  return format ? format.compile(root, context) : root.fail('The file is of no known format', SUPPORTED)
}

/** The mock files under a folder, in order of name. Bodies, schemas and parts that they refer to are not mocks. */
function compileFolder(folder: string, context: FormatContext): Route[] {
  const { files, problems, chain } = context
  const all = files
    .walk(folder)
    .filter((path) => SOURCE_FILE.test(path) && !isSdlFile(path) && !chain.includes(files.system.realPath(path)))
    .map((path) => {
      const own = new Problems()
      const reads: string[] = []
      const routes = files.watchReads(
        (read) => read !== path && reads.push(read),
        () =>
          own.attempt(() =>
            compileIfMockFile(path, { ...context, problems: own, chain: [...chain, files.system.realPath(path)] }),
          ),
      )
      return { path, routes, own, reads }
    })
  const referenced = new Set(all.flatMap(({ reads }) => reads))
  // Files that are referred to only by each other stay, so that their cycle is reported.
  const inUse = new Set(all.filter(({ path }) => !referenced.has(path)).flatMap(({ reads }) => reads))
  const candidates = all.filter(({ path }) => !inUse.has(path))
  for (const { own } of candidates) problems.absorb(own)
  if (candidates.some(({ routes, own }) => routes ?? !own.isClean))
    return candidates.flatMap(({ routes }) => routes ?? [])
  // Beside mock files, a schema would answer the requests that those are meant to leave unmatched.
  const schemas = files.walk(folder).filter(isSdlFile)
  if (schemas.length > 0) return schemas.flatMap((path) => compileDocument(readMockFile(path, context), context))
  throw new MockFileError([
    { file: files.nameOf(folder), message: 'The folder holds no mock file', suggestion: SUPPORTED },
  ])
}

function compileIfMockFile(path: string, context: FormatContext): Route[] | undefined {
  if (/\.xml$/i.test(path) && !decodeText(context.files.bytes(path)).includes('regurgitator')) return undefined
  const root = new Field(readMockFile(path, context))
  if (isSchema(root)) return undefined
  const format = formatOf(root, context) ?? (listsMappings(root) ? mappingFormat : undefined)
  if (!format)
    context.problems.warn(() =>
      root.problem(
        'The file is of no known format and no mock uses it, so it is ignored',
        foreignDocument(root) ?? SUPPORTED,
      ),
    )
  return format?.compile(root, context)
}
