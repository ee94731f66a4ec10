import { setOwn } from '../../basics/json'
import { noteNumber } from '../../basics/spelling'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { onDemand } from '../../load/on-demand'
import { BaseUrl, rememberBase } from '../base-url'
import type { FormatContext } from '../format'
import { enterFile } from '../nested-file'
import { authModule } from './auth/guard-loader'
import { withTemplateNames, type MappingContext } from './context'
import { MappingCompiler } from './deferred'
import { underDelayOf } from './delay'
import { warnOfChangedNumbers } from './json-template'
import { ROOT_HINTS } from './key-hints'
import { ANSWER_KEYS, ROOT_KEYS } from './keys'
import { compileMapping } from './mapping'
import { compileParsing } from './parsing'
import { compileScenarios } from './scenarios'

const resources = onDemand(() => import('./resource'))
const collections = onDemand(() => import('../store/declaration'))
const graphqlFormat = onDemand(() => import('../graphql'))
const sockets = onDemand(() => import('./realtime/socket'))

// A further copy of a file answers only where `times` has used up the last, and files that share files multiply.
const MOST_COPIES = 16

/** Compiles a mock file, a list of mappings, or one mapping. */
export function compile(root: Field, outer: FormatContext): Route[] {
  const { problems } = outer
  if (
    root.isList ||
    ['request', 'response', 'responses', 'steps', 'resource', 'resources', 'socket'].some((key) => root.child(key))
  )
    return compileEntries(root.oneOrMany(), mappingContext(outer))

  problems.checkKeys(root, ROOT_KEYS, ROOT_HINTS)
  const baseUrl = root.get('baseUrl')
  const base = problems.attempt(() => baseUrl?.blame(() => BaseUrl.parse(baseUrl.text()))) ?? outer.base
  if (baseUrl) rememberBase(base, outer)
  const literal = problems.attempt(() => root.get('literal')?.boolean())
  if (literal) outer.literalFiles.push(root)
  const context = mappingContext(
    { ...outer, base, alsoUnder: baseUrl ? [] : outer.alsoUnder, hasLiteralValues: literal ?? outer.hasLiteralValues },
    root.get('parsing'),
  )
  outer.fileParsers.push(context.parsers)

  const auth = root.get('auth')
  const ofProvider = (auth && problems.attempt(() => authModule().compileAuth(auth, context))) ?? []
  const wrappers = context.hooks.flatMap((hooks) => problems.attempt(() => hooks.onMockFile?.(root, context)) ?? [])
  const schema = root.get('graphql')
  const graphql = schema && problems.attempt(() => graphqlFormat().compileGraphql(schema, context))
  if (graphql) wrappers.push(graphql.bind)
  const compilePart = (part: Field, within: MappingContext): Route[] => {
    readState(part.get('state'), within)
    const data = part.get('collections')
    if (data) problems.attempt(() => collections().compileCollections(data, within, part === root))
    const own = compileEntries(problems.attempt(() => part.get('mapping')?.items()) ?? [], within, wrappers)
    const forIncludes = { ...within, hasLiteralValues: outer.hasLiteralValues }
    return [...own, ...problems.each(part.get('include')?.oneOrMany(), (entry) => include(entry, forIncludes)).flat()]
  }
  const earlier = outer.scenarios.length
  const routes = underDelayOf(
    root,
    [...compilePart(root, context), ...ofProvider, ...(graphql?.routes ?? [])],
    problems,
  )
  // A file's own go in front of those of the files that it includes.
  const ofIncluded = outer.scenarios.splice(earlier)
  compileScenarios(root.get('scenarios'), context, (part, within) =>
    underDelayOf(root, compilePart(part, within), problems),
  )
  outer.scenarios.push(...ofIncluded)
  return routes
}

function readState(state: Field | undefined, context: MappingContext): void {
  if (state) warnOfChangedNumbers(state, context)
  for (const entry of context.problems.attempt(() => state?.entries()) ?? [])
    if (!Object.hasOwn(context.state, entry.name)) {
      setOwn(context.state, entry.name, entry.json())
      noteNumber(context.state, entry.name, entry.jsonText())
    }
}

export function mappingContext(context: FormatContext, parsing?: Field): MappingContext {
  const parsers = compileParsing(parsing, context.inheritedParsers ?? new Map(), context.problems)
  return withTemplateNames({ ...context, parsers, templateNames: [] }, [])
}

const isResource = (entry: Field): boolean => Boolean(entry.child('resource') ?? entry.child('resources'))

function compileEntries(
  entries: readonly Field[],
  context: MappingContext,
  wrappers: readonly ((route: Route) => Route)[] = [],
): Route[] {
  if (context.lint) warnOfStrayDashes(entries, context)
  const compiler = new MappingCompiler(entries, context)
  const hooks = context.hooks.filter((each) => each.aroundMapping)
  const compiled = context.problems
    .each(entries, (entry) => {
      const compileAll = (given: MappingContext): Route[] => {
        const compileUnder = (base: BaseUrl): Route[] => {
          const under = base === given.base ? given : { ...given, base }
          if (entry.child('socket')) return [sockets().compileSocket(entry, under)]
          if (isResource(entry)) return resources().compileResource(entry, under)
          return [under === context ? compiler.compile(entry) : compileMapping(entry, under)]
        }
        const own = compileUnder(given.base)
        return given.alsoUnder?.length && own[0]?.claimsAssets
          ? [...own, ...given.alsoUnder.flatMap(compileUnder)]
          : own
      }
      const throughHooks = (index: number, given: MappingContext): Route[] =>
        hooks[index]?.aroundMapping!(entry, given, (inner) => throughHooks(index + 1, inner)) ?? compileAll(given)
      const routes = entry.child('socket') || isResource(entry) ? compileAll(context) : throughHooks(0, context)
      const isBound = entry.get('contract')?.boolean() ?? !entry.child('socket')
      const marked = isBound ? routes : routes.map((route) => ({ ...route, meta: { ...route.meta, isExempt: true } }))
      return wrappers.reduce((all, wrap) => all.map(wrap), marked)
    })
    .flat()
  compiler.remember()
  return compiled
}

/** A dash before `response:` splits a mapping in two, and the first half answers with an empty 200. */
function warnOfStrayDashes(entries: readonly Field[], { problems }: MappingContext): void {
  const answers = (entry: Field): boolean => ANSWER_KEYS.some((key) => entry.child(key))
  entries.forEach((entry, index) => {
    const previous = entries[index - 1]
    if (previous?.child('request') && !answers(previous) && answers(entry) && !entry.child('request'))
      problems.warn(() =>
        entry.problem(
          'This answer is a mapping of its own, for every GET, and the request above it gets an empty 200',
          'If they belong together, remove the dash in front of it.',
          'key',
        ),
      )
  })
}

function include(entry: Field, context: MappingContext): Route[] {
  const { files } = context
  const folders = [entry.document.folder]
  const path = files.find(entry.text(), folders) ?? files.referencedBy(entry)
  const inside = enterFile(path, entry, context)
  const key = JSON.stringify([inside.chain.at(-1), context.base.origin, context.base.prefix])
  const copies = (context.copies.get(key) ?? 0) + 1
  context.copies.set(key, copies)
  return copies > MOST_COPIES ? [] : context.include(path, inside)
}
