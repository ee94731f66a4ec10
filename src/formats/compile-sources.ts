import { basename, dirname, join } from 'pathe'
import { MockFileError, type Problem } from '../basics/errors'
import { decodeText } from '../basics/text'
import type { MockSet } from '../engine/layer'
import type { Route } from '../engine/route'
import type { Document } from '../load/document'
import { Field } from '../load/field'
import type { FileSystem } from '../load/file-system'
import { onDemand } from '../load/on-demand'
import { Problems } from '../load/problems'
import { ProjectFiles } from '../load/project-files'
import type { ParseCache } from '../load/parse-cache'
import { BaseUrl, targetAmong } from './base-url'
import type { FormatContext, FormatOptions } from './format'
import { formatOf, listsMappings, resemblesMockFile, wiremockFormat } from './formats'
import * as mappingFormat from './mapping'
import type { InstanceContract } from './openapi/contract'
import { readMockFile } from './read-mock-file'

/** A path with the folders to try it under, a document given in code, or routes that a host has made. */
export type ResolvedSource =
  | { path: string; folders: readonly string[]; system?: FileSystem; root?: string; faker?: unknown }
  | { document: Document }
  | { routes: readonly Route[] }

export interface CompileOptions extends FormatOptions {
  system: FileSystem
  root: string
  baseUrl?: string
  cache?: ParseCache
}

export interface Compiled extends MockSet {
  /** What overrides and journal patterns take over from these sources, so that they read like their mappings. */
  inherited: Pick<FormatOptions, 'alsoUnder' | 'inheritedParsers' | 'inheritedFillers' | 'hasLiteralValues'>
  warnings(): Problem[]
}

const contractModule = onDemand(() => import('./openapi/contract'))

const SUPPORTED =
  'Expected a mock file (with "mapping"), a Regurgitator pipeline, a WireMock stub, an OpenAPI document or a HAR file.'

/** Throws a `MockFileError` with all the problems of all the sources. */
export function compileSources(
  sources: readonly ResolvedSource[],
  options: CompileOptions,
  contracts: readonly ResolvedSource[] = [],
): Compiled {
  const shared = createContext(options)
  const { problems, state, defaultState, preparations, bases, fileParsers, scenarios } = shared
  const routes = problems
    .each(sources, (source) => {
      if ('routes' in source) return source.routes
      return 'document' in source
        ? compileDocument(source.document, shared)
        : compilePath(...locate(source, shared, options))
    })
    .flat()
  const contract = contracts.length > 0 ? problems.attempt(() => loadContract(contracts, shared, options)) : undefined
  if (contract && options.thorough)
    for (const route of [...routes, ...scenarios.flatMap((each) => each.routes)].filter(({ isExempt }) => !isExempt))
      contract.checkAhead(route, problems)
  problems.throwIfAny()
  const preparation = preparations.length > 0 ? Promise.all(preparations) : undefined
  const inheritedParsers = new Map(fileParsers.toReversed().flatMap((parsers) => [...parsers]))
  return {
    routes,
    scenarios,
    targetOf: (url) => targetAmong([...bases, shared.base], url, options.ignoresOrigins),
    review: contract?.review,
    state,
    defaultState,
    preparation,
    isUnderBaseUrl: (url) => [shared.base, ...bases].some((base) => base.isSet && base.holds(url)),
    inherited: {
      alsoUnder: bases.filter(({ prefix }) => prefix !== ''),
      inheritedParsers,
      inheritedFillers: shared.fillers,
      hasLiteralValues: shared.literalFiles.length > 0,
    },
    warnings: () => problems.warnings(),
  }
}

function locate(
  source: Extract<ResolvedSource, { path: string }>,
  shared: FormatContext,
  options: CompileOptions,
): [path: string, context: FormatContext] {
  const { system = options.system, root = options.root, path: reference, folders } = source
  const files = new ProjectFiles(system, root, options.limits, shared.problems, options.cache)
  const path = files.find(reference, folders)
  if (!path)
    throw new MockFileError([
      { file: reference, message: 'File not found', suggestion: files.hintFor(reference, folders) },
    ])
  const loadFaker = (): unknown => source.faker ?? options.loadFaker()
  return [path, { ...shared, files, loadFaker, chain: [system.realPath(path)] }]
}

function loadContract(
  sources: readonly ResolvedSource[],
  shared: FormatContext,
  options: CompileOptions,
): InstanceContract {
  const documents = sources.map((source) => {
    if ('routes' in source) throw new TypeError('The option contract takes OpenAPI documents')
    if ('document' in source) return { root: new Field(source.document), context: shared }
    const [path, context] = locate(source, shared, options)
    return { root: new Field(context.files.document(path)), context }
  })
  const contract = new (contractModule().InstanceContract)(documents, shared.bases)
  shared.fillers.push(...contract.fillers)
  return contract
}

export function createContext(options: CompileOptions): FormatContext {
  const problems = new Problems()
  return {
    ...options,
    problems,
    files: new ProjectFiles(options.system, options.root, options.limits, problems, options.cache),
    base: options.baseUrl === undefined ? BaseUrl.NONE : BaseUrl.parse(options.baseUrl),
    bases: [],
    fileParsers: [],
    fillers: [...(options.inheritedFillers ?? [])],
    scenarios: [],
    literalFiles: [],
    resources: new Map(),
    state: {},
    defaultState: {},
    preparations: [],
    copies: new Map(),
    chain: [],
    include: compilePath,
  }
}

function compilePath(path: string, context: FormatContext): Route[] {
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

function compileDocument(document: Document, context: FormatContext): Route[] {
  const root = new Field(document)
  if (root.isNull) root.fail('The file is empty', 'Start it with "mapping:" and a list of requests and responses.')
  const format =
    formatOf(root, context) ?? (document.path === undefined || resemblesMockFile(root) ? mappingFormat : undefined)
  return format ? format.compile(root, context) : root.fail('The file is of no known format', SUPPORTED)
}

/** The mock files under a folder, in order of name. Bodies, schemas and parts that they refer to are not mocks. */
function compileFolder(folder: string, context: FormatContext): Route[] {
  const { files, problems, chain } = context
  const all = files
    .walk(folder)
    .filter((path) => /\.(ya?ml|json|xml|har)$/i.test(path) && !chain.includes(files.system.realPath(path)))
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
  if (candidates.every(({ routes, own }) => !routes && own.isClean))
    throw new MockFileError([
      { file: files.nameOf(folder), message: 'The folder holds no mock file', suggestion: SUPPORTED },
    ])
  return candidates.flatMap(({ routes }) => routes ?? [])
}

function compileIfMockFile(path: string, context: FormatContext): Route[] | undefined {
  if (/\.xml$/i.test(path) && !decodeText(context.files.bytes(path)).includes('regurgitator')) return undefined
  const root = new Field(readMockFile(path, context))
  const format = formatOf(root, context) ?? (listsMappings(root) ? mappingFormat : undefined)
  if (!format)
    context.problems.warn(() =>
      root.problem('The file is of no known format and no mock uses it, so it is ignored', SUPPORTED),
    )
  return format?.compile(root, context)
}
