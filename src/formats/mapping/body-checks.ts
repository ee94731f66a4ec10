import { decodeText } from '../../basics/text'
import { DISTANCE, valueCheck, type Check, type Mismatch, type Subject } from '../../engine/check'
import type { RequestView } from '../../engine/request-view'
import type { Violation } from '../../languages/json-schema'
import { javaJsonText } from '../../languages/java/json'
import type { Field } from '../../load/field'
import { xmlOf, xpathLanguage } from '../matching/body-views'
import { compileOwnJsonPath } from '../matching/own-json-path'
import { jsonStructureCheck, notParsed, withoutKeys } from '../matching/json-structure'
import { describeViolation, isXsd, jsonSchemaAt, jsonSchemaFile, xsdFile } from '../matching/schemas'
import { BODY } from '../matching/subjects'
import { withCodeMatchers } from './code-matchers'
import type { MappingContext } from './context'
import { withWildcards } from './exact'
import { graphqlOf } from './graphql'
import { warnOfChangedNumbers } from './json-template'
import { GRAPHQL_KEYS } from './keys'
import { compileMatcher, compileMatchers, matcherEntries } from './matcher'

type Compile = (field: Field, context: MappingContext) => Check[]

// An empty body is the empty text, and is absent only to `exists`. The router must not take one reading for the other.
const BODY_TEXT: Subject = {
  name: 'body',
  id: 'body text',
  reads: 'body',
  read: ({ request }) => [request.text, ...request.spellings.slice(1).map((bytes) => decodeText(bytes))],
}

function asksExistence(matcher: Field | undefined): boolean {
  return matcher !== undefined && (matcher.child('exists') !== undefined || asksExistence(matcher.child('not')))
}

const BODY_CHECKS: Record<string, Compile> = {
  body: (field, context) => [valueCheck(asksExistence(field) ? BODY : BODY_TEXT, compileMatcher(field, context))],
  file: (field, context) => [fileCheck(field, context)],
  json: (field, context) => {
    warnOfChangedNumbers(field, context)
    const given = withCodeMatchers(field, context.isUndefinedAbsent).json()
    const expected = context.isExact ? withWildcards(withoutKeys(given, context.ignore)) : given
    return [jsonStructureCheck('json', expected, (request) => request.json)]
  },
  jsonPath: (field, context) =>
    context.problems.each(matcherEntries(field, context), (entry) => jsonPathCheck(entry, context)),
  xpath: (field, context) =>
    context.problems.each(matcherEntries(field, context), (entry) => xpathCheck(entry, context)),
  schema: (field, context) => [schemaCheck(field, context)],
  graphql: graphqlChecks,
}

export function bodyChecks(pattern: Field, context: MappingContext): Check[] {
  const fields = pattern.entries().filter(({ name }) => Object.hasOwn(BODY_CHECKS, name))
  return context.problems.each(fields, (field) => BODY_CHECKS[field.name]!(field, context)).flat()
}

/** A check of what `find` gives, which fails outright if the body does not parse. */
function expressionCheck(
  entry: Field,
  kind: 'JSON' | 'XML',
  context: MappingContext,
  find: (request: RequestView) => string[] | undefined,
): Check {
  const name = `${entry.parent!.name} ${entry.name}`
  const check = valueCheck(
    { name, reads: 'body', read: ({ request }) => request.derive(find) ?? [] },
    compileMatchers(entry, context),
  )
  return {
    ...check,
    test: (exchange) => exchange.request.derive(find) !== undefined && check.test(exchange),
    explain: (exchange) =>
      exchange.request.derive(find) ? check.explain(exchange) : [notParsed(name, kind, exchange.request)],
  }
}

function jsonPathCheck(entry: Field, context: MappingContext): Check {
  const find = entry.blame(() => compileOwnJsonPath(entry.name))
  return expressionCheck(entry, 'JSON', context, (request) => {
    if (request.json === undefined) return undefined
    const { found, isDefinite } = find(request)
    if (found === undefined) return []
    const items = Array.isArray(found) ? found : []
    return (isDefinite ? [found, ...items] : items).map(javaJsonText)
  })
}

function xpathCheck(entry: Field, context: MappingContext): Check {
  const { XPath, nodeText } = xpathLanguage()
  const expression = entry.blame(() => new XPath(entry.name))
  return expressionCheck(entry, 'XML', context, (request) => {
    const document = xmlOf(request)
    const found = document && expression.select(document)
    return found === undefined ? undefined : Array.isArray(found) ? found.map(nodeText) : [String(found)]
  })
}

function fileCheck(field: Field, { files }: MappingContext): Check {
  const expected = files.bytes(files.referencedBy(field))
  return {
    name: 'file',
    reads: 'body',
    test: ({ request }) =>
      request.spellings.some(
        (bytes) => bytes.length === expected.length && bytes.every((byte, index) => byte === expected[index]),
      ),
    explain: ({ request }) => [
      {
        name: 'file',
        detail: `expected the ${expected.length} bytes of ${field.text()}, got ${request.bytes.length} other bytes`,
      },
    ],
  }
}

function schemaCheck(field: Field, context: MappingContext): Check {
  const path = field.isMap ? undefined : context.files.referencedBy(field)
  const isXml = path !== undefined && isXsd(path, context)
  const validate = path
    ? (isXml ? xsdFile : jsonSchemaFile)(path, field, context)
    : jsonSchemaAt(field.json(), `${field.document.folder}/inline schema`, field, context)
  const toMismatch = (violation: Violation): Mismatch => ({ name: 'schema', detail: describeViolation(violation) })
  const mismatches = (request: RequestView): Mismatch[] =>
    !isXml && request.json === undefined
      ? [notParsed('schema', 'JSON', request)]
      : validate(isXml ? request.text : request.json).map(toMismatch)
  return {
    name: 'schema',
    reads: 'body',
    test: ({ request }) => request.derive(mismatches).length === 0,
    explain: ({ request }) => request.derive(mismatches),
  }
}

function graphqlChecks(field: Field, context: MappingContext): Check[] {
  context.problems.checkKeys(field, GRAPHQL_KEYS)
  const [operation, variables] = [field.get('operation'), field.get('variables')]
  const checks: Check[] = [
    {
      name: 'graphql',
      reads: 'operation',
      signature: 'graphql',
      test: ({ request }) => graphqlOf(request) !== undefined && graphqlOf(request)!.flaw === undefined,
      explain: ({ request }) => [
        { name: 'graphql', detail: graphqlOf(request)?.flaw ?? 'expected a GraphQL request, got one with no "query"' },
      ],
    },
  ]
  const readOperation = ({ request }: { request: RequestView }): string[] =>
    [graphqlOf(request)?.operation ?? []].flat()
  if (operation)
    checks.push(
      valueCheck(
        { name: 'graphql.operation', distance: DISTANCE.operation, read: readOperation },
        compileMatcher(operation, context),
      ),
    )
  const documentId = field.get('documentId')
  const readId = ({ request }: { request: RequestView }): string[] => [graphqlOf(request)?.documentId ?? []].flat()
  if (documentId)
    checks.push(
      valueCheck(
        { name: 'graphql.documentId', distance: DISTANCE.operation, read: readId },
        compileMatcher(documentId, context),
      ),
    )
  if (variables)
    checks.push(
      jsonStructureCheck(
        'graphql.variables',
        withCodeMatchers(variables, context.isUndefinedAbsent).json(),
        (request) => graphqlOf(request)?.variables ?? {},
      ),
    )
  return checks
}
