import { nearest } from '../../basics/suggest'
import { percentDecode } from '../../basics/text'
import { oneOf, valueCheck, type Check, type Subject } from '../../engine/check'
import { isHeaderName } from '../../engine/reply'
import { splitPath } from '../../engine/request-view'
import { JavaRegex } from '../../languages/java-regex'
import type { Field } from '../../load/field'
import { BaseUrl } from '../base-url'
import { anyPath, regexPattern, segmentPattern, suffixPattern, type PathPattern } from '../matching/path'
import { parseSegment, splitQuery } from '../matching/path-syntax'
import { cookieSubject, formSubject, headerSubject, querySubject, withMethods } from '../matching/subjects'
import { bodyChecks } from './body-checks'
import { codePath, whereCheck } from './code-matchers'
import type { MappingContext } from './context'
import { REDACTED } from './exact'
import { REQUEST_HINTS } from './key-hints'
import { REQUEST_KEYS } from './keys'
import { compileMatcher, compileMatchers, matcherEntries, PRESENT } from './matcher'
import { nothingMoreCheck } from './nothing-more'
import { parsingSubject } from './parsing'

export interface CompiledRequest extends PathPattern {
  label: string
  claimsAssets: boolean
}

const COMMON_METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE', 'CONNECT', 'QUERY', 'ANY']
const OTHER_METHODS = /^(PROPFIND|PROPPATCH|MKCOL|COPY|MOVE|(UN)?LOCK|(UN)?LINK|PURGE|REPORT|SEARCH|MERGE)$/

export function compileRequest(field: Field | undefined, context: MappingContext): CompiledRequest {
  const { base, problems } = context
  const anyGet = (): CompiledRequest => assemble(['GET'], anyPath(base), '*', [], base.isSet)
  if (!field) return anyGet()
  return (
    problems.attempt(() => (field.isMap ? compileFields(field, context) : compileShorthand(field, context))) ?? anyGet()
  )
}

function assemble(
  methods: string[],
  path: PathPattern,
  target: string,
  more: readonly Check[],
  claimsAssets: boolean,
): CompiledRequest {
  return {
    ...withMethods(methods, { target: path.target, checks: [...path.checks, ...more] }),
    params: path.params,
    label: `${methods.join('|')} ${target}`,
    claimsAssets,
  }
}

/** The checks of a literal query, and for an exact or a strict mapping the one that there is nothing more. */
function literalChecks(field: Field, query: string | undefined, context: MappingContext): Check[] {
  const { isExact, isWhole = isExact } = context
  if (query === undefined && !isWhole) return []
  const parameters = new URLSearchParams(query)
  const checks = [...parameters]
    .filter(([name]) => !isIgnored(name, context))
    .map(([name, value]) => valueCheck(querySubject(name), isExact && value === REDACTED ? PRESENT : oneOf([value])))
  return isWhole ? [...checks, nothingMoreCheck(field, parameters, context)] : checks
}

function isIgnored(name: string, { isExact, ignore }: MappingContext): boolean {
  return isExact === true && ignore?.includes(name) === true
}

function compileShorthand(field: Field, context: MappingContext): CompiledRequest {
  const [, method = 'GET', whole] = /^\s*(?:([A-Za-z-]+)\s+)?([^?\s].*?)\s*$/s.exec(field.text()) ?? []
  if (whole === undefined) field.fail('"request" is empty', 'Write it as "GET /users/:id".')
  const [target, query] = splitQuery(whole)
  const label = query === undefined ? target : `${target}?${query}`
  return assemble(
    [methodName(method, field)],
    compilePath(target, field, context),
    label,
    literalChecks(field, query, context),
    true,
  )
}

function compileFields(field: Field, context: MappingContext): CompiledRequest {
  const { problems, base } = context
  problems.checkKeys(field, REQUEST_KEYS, REQUEST_HINTS)
  const [path, uri, method] = [field.get('path'), field.get('uri'), field.get('method')]
  if (path && uri) problems.error(uri.problem('"path" and "uri" cannot both be given', 'Keep one of them.', 'key'))
  const fromCode = (path ?? uri) && codePath((path ?? uri)!, base)
  const written = fromCode ? undefined : path?.text()
  const [pathText = '', query] = context.isExact ? splitQuery(written ?? '') : [written]
  if (path && splitQuery(pathText).length > 1)
    problems.warn(() =>
      path.problem('A "?" in "path" is literal, and starts no query', 'Match parameters with "query".'),
    )

  const pattern =
    fromCode ?? problems.attempt(() => (path ? compilePath(pathText, path, context) : uri && compileUri(uri, base)))
  const methods = problems.each(method?.oneOrMany(), (item) => methodName(item.text(), item))
  const named = (key: string, subjectOf: (entry: Field) => Subject): Check[] =>
    problems.each(
      problems
        .attempt(() => field.get(key) && matcherEntries(field.require(key), context))
        ?.filter(({ name }) => !(/^(query|form)$/.test(key) && isIgnored(name, context))),
      (entry) => valueCheck(subjectOf(entry), (key === 'content' ? compileMatcher : compileMatchers)(entry, context)),
    )
  const header = (entry: Field): Subject =>
    isHeaderName(entry.name)
      ? headerSubject(entry.name, 'both')
      : entry.fail(`"${entry.name}" is not a valid header name`)
  const checks = [
    ...named('query', ({ name }) => querySubject(name)),
    ...named('headers', header),
    ...named('header', header),
    ...named('cookies', ({ name }) => cookieSubject(name)),
    ...named('form', ({ name }) => formSubject(name)),
    ...named('content', (entry) => parsingSubject(entry, context.parsers)),
    ...bodyChecks(field, context),
    ...literalChecks(field, query, context),
    // Last, so that it sees only requests that have passed all else.
    ...problems.each(field.get('where')?.oneOrMany(), (where) => whereCheck(where, pattern?.params ?? (() => ({})))),
  ]
  const defaultMethods = field.child('graphql') ? ['POST', 'GET'] : ['GET']
  const target = fromCode?.text ?? (path ?? uri)?.text() ?? '*'
  return assemble(
    methods.length > 0 ? methods : defaultMethods,
    pattern ?? anyPath(base),
    target,
    checks,
    Boolean(pattern) || base.isSet,
  )
}

function methodName(text: string, field: Field): string {
  const name = text.toUpperCase()
  if (COMMON_METHODS.includes(name) || OTHER_METHODS.test(name)) return name
  // Any token can be a method, but one this close to a common one is a slip.
  const letters = (word: string): string => [...word].sort().join('')
  const meant = COMMON_METHODS.find((known) => letters(known) === letters(name)) ?? nearest(name, COMMON_METHODS)
  if (meant || !/^[A-Z][A-Z-]*$/.test(name))
    field.fail(`Unknown method "${text}"`, meant ? `Did you mean "${meant}"?` : 'Give one name, or a list.')
  return name
}

/** A full URL stands for itself, whatever the base. */
export function compilePath(text: string, field: Field, { base, isExact }: MappingContext): PathPattern {
  const [, origin, path = ''] = /^(https?:\/\/[^/]*|\*(?=\/))?(.*)$/is.exec(
    text === '*' ? '/*' : text.replace(/^ws(?=s?:\/\/)/i, 'http'),
  )!
  if (!origin && !path.startsWith('/'))
    field.fail(`The path "${text}" must start with "/" or be a full URL`, 'A request is written as "GET /users/:id".')
  const written = splitPath(path)
  const open = written.at(-1) === '*'
  const segments = (open ? written.slice(0, -1) : written).map((segment) => parseSegment(segment, isExact))
  return field.blame(() =>
    origin === '*'
      ? suffixPattern(text, segments, open)
      : segmentPattern(path || '/', segments, open, origin ? BaseUrl.parse(origin) : base),
  )
}

function compileUri(uri: Field, base: BaseUrl): PathPattern {
  const regex = uri.blame(
    () => new JavaRegex(uri.text()),
    '"uri" is a Java regex. For /users/:id and the like, use "path".',
  )
  const textsOf = (path: string): string[] =>
    path.includes('%')
      ? [
          path,
          path
            .split(/(%[23]f)/i)
            .map(decodeButDelimiters)
            .join(''),
        ]
      : [path]
  return {
    ...regexPattern('uri', regex, base, textsOf),
    params: (request) => {
      const [sent, decoded] = textsOf(base.pathOf(request))
      const groups = regex.namedGroups(sent!)?.map(([name, value]) => [name, percentDecode(value)])
      return Object.fromEntries(groups ?? regex.namedGroups(decoded ?? '') ?? [])
    },
  }
}

// An escaped "/" or "?" stays escaped, or it would read as the end of a segment or of the path.
function decodeButDelimiters(piece: string, index: number): string {
  return index % 2 === 0 ? percentDecode(piece) : piece
}
