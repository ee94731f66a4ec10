import { MockFileError, type Problem } from '../basics/errors'
import type { Layer, MockSet } from '../engine/layer'
import type { Route } from '../engine/route'
import type { Document } from '../load/document'
import { Field } from '../load/field'
import type { FileSystem } from '../load/file-system'
import { Problems } from '../load/problems'
import { ProjectFiles } from '../load/project-files'
import type { ParseCache } from '../load/parse-cache'
import { BaseUrl, targetAmong } from './base-url'
import { compileDocument, compilePath } from './compile-path'
import type { FormatContext, FormatOptions } from './format'
import { readSchemaOrDocument } from './read-mock-file'
import { contentsOf, createStoreScope } from './store/scope'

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
  /** For an override: the layers that will stand behind it. */
  behind?(): readonly Layer[]
}

export interface Compiled extends MockSet {
  /** What overrides and journal patterns take over from these sources, so that they read like their mappings. */
  inherited: Pick<FormatOptions, 'alsoUnder' | 'inheritedParsers' | 'inheritedFillers' | 'hasLiteralValues'>
  warnings(): Problem[]
}

/** A load whose routes have been compiled, and whose problems have not yet been thrown. */
export interface Load {
  routes: readonly Route[]
  context: FormatContext
  /** Reads a further document, or the files of SDL in a folder, without compiling anything. */
  open(source: Exclude<ResolvedSource, { routes: unknown }>): { root: Field; context: FormatContext }[]
}

/** Throws a `MockFileError` with all the problems of all the sources. */
export function compileSources(
  sources: readonly ResolvedSource[],
  options: CompileOptions,
  afterCompile?: (load: Load) => void,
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
  // One may add another.
  for (const check of shared.finalChecks) problems.attempt(() => check(problems))
  afterCompile?.({ routes, context: shared, open: (source) => open(source, shared, options) })
  problems.throwIfAny()
  const preparation = preparations.length > 0 ? Promise.all(preparations) : undefined
  const inheritedParsers = new Map(fileParsers.toReversed().flatMap((parsers) => [...parsers]))
  return {
    routes,
    scenarios,
    ...contentsOf(shared.store),
    authority: shared.auth.own,
    targetOf: (url) => targetAmong([...bases, shared.base], url, options.ignoresOrigins),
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

function open(
  source: Parameters<Load['open']>[0],
  shared: FormatContext,
  options: CompileOptions,
): ReturnType<Load['open']> {
  if ('document' in source) return [{ root: new Field(source.document), context: shared }]
  const [path, context] = locate(source, shared, options)
  return readSchemaOrDocument(path, context).map((root) => ({ root, context }))
}

export function createContext(options: CompileOptions): FormatContext {
  const problems = new Problems()
  const behind = (): MockSet[] => options.behind?.().map(({ set }) => set) ?? []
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
    store: createStoreScope(() => behind().flatMap(({ catalogs }) => catalogs ?? [])),
    auth: { outer: () => behind().find(({ authority }) => authority)?.authority },
    finalChecks: [],
    state: {},
    defaultState: {},
    preparations: [],
    copies: new Map(),
    chain: [],
    include: compilePath,
  }
}
