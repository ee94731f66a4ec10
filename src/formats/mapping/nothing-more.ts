import { isAsymmetricMatcher, isJsonObject, own, type Json } from '../../basics/json'
import { oneOf, show, type Check, type Matcher, type Mismatch } from '../../engine/check'
import { listsByName, type RequestView } from '../../engine/request-view'
import type { Field } from '../../load/field'
import { Problems } from '../../load/problems'
import { withoutKeys } from '../matching/json-structure'
import { formTexts } from '../matching/subjects'
import { withCodeMatchers } from './code-matchers'
import type { MappingContext } from './context'
import { graphqlOf } from './graphql'
import { compileMatcher } from './matcher'

const BODY_KEYS = ['json', 'form', 'body', 'file', 'content', 'jsonPath', 'xpath', 'schema', 'graphql']
/** In which a GraphQL request that is sent with GET travels. */
const GRAPHQL_PARAMETERS = ['query', 'operationName', 'variables', 'extensions', 'documentId']
const MOST_SHOWN = 20

/**
 * Passes if the request has no query parameter, form field, JSON key or GraphQL variable beyond those of `pattern`. An `exact`
 * mapping also refuses a body that it does not name. A strict one also holds repeated values to their order.
 */
export function nothingMoreCheck(pattern: Field, query: URLSearchParams, context: MappingContext): Check {
  const { isExact } = context
  const ignored = (isExact && context.ignore) || []
  const detail = isExact
    ? 'more than the mapping has, which is "exact"'
    : 'more than the mapping has. Add it there, or allow it with exact: false'
  const extra = (name: string): Mismatch => ({ name, detail })

  const [form, graphql] = [pattern.get('form'), pattern.get('graphql')]
  const parameters = matchersByName(pattern.get('query'), context, query)
  const fields = matchersByName(form, context)
  const [json, variables] = [pattern.child('json'), graphql?.get('variables')].map(
    (field) => field && withCodeMatchers(field).json(),
  )
  const refusesBody = isExact && !BODY_KEYS.some((key) => pattern.child(key))
  // A recording writes one `oneOf` or `exists` for all values of a field, and several matchers may test one value.
  const fitsExactForm = (name: string, values: readonly string[]): boolean =>
    isExact === true &&
    (values.length <= (fields.get(name)?.length ?? 0) ||
      ['oneOf', 'exists'].some((key) => form!.child(name)?.child(key)))

  const compareValues = (name: string, values: readonly string[], matchers: readonly Matcher[] = []): Mismatch[] => {
    if (values.length > matchers.length) return [extra(name)]
    const isInOrder = (): boolean => matchers.length === 1 || values.every((value, at) => matchers[at]!.test([value]))
    if (values.length === matchers.length && (isExact || isInOrder())) return []
    return [
      {
        name,
        detail: `expected ${matchers.map(({ expected }) => expected).join(', ')}, got ${values.map(show).join(', ')}`,
      },
    ]
  }
  const extras = (request: RequestView): Mismatch[] =>
    [
      ...[...listsByName(request.query)]
        .filter(([name]) => !ignored.includes(name) && !(graphql && GRAPHQL_PARAMETERS.includes(name)))
        .flatMap(([name, values]) => compareValues(`query.${name}`, values, parameters.get(name))),
      ...[...listsByName(form ? request.derive(formTexts) : [])]
        .filter(([name, values]) => !ignored.includes(name) && !fitsExactForm(name, values))
        .flatMap(([name, values]) => compareValues(`form.${name}`, values, fields.get(name))),
      ...[
        ...(json === undefined ? [] : extraKeys(json, withoutKeys(request.json ?? null, ignored), 'json')),
        ...(variables === undefined
          ? []
          : extraKeys(variables, withoutKeys(graphqlOf(request)?.variables ?? {}, ignored), 'graphql.variables')),
        ...(refusesBody && request.bytes.length > 0 ? ['body'] : []),
      ].map(extra),
    ].slice(0, MOST_SHOWN)
  return {
    name: isExact ? 'exact' : 'strict',
    test: ({ request }) => extras(request).length === 0,
    explain: ({ request }) => extras(request),
  }
}

/** One matcher for each value that a name is to have. */
function matchersByName(
  field: Field | undefined,
  context: MappingContext,
  literal: Iterable<[string, string]> = [],
): Map<string, Matcher[]> {
  // The checks of the values report what is wrong with these.
  const problems = new Problems()
  const given = problems.each(field?.entries(), (entry) =>
    entry.oneOrMany().map((item): [string, Matcher] => [entry.name, compileMatcher(item, { ...context, problems })]),
  )
  return listsByName([
    ...[...literal].map(([name, value]): [string, Matcher] => [name, oneOf([value])]),
    ...given.flat(),
  ])
}

function extraKeys(expected: Json | undefined, actual: Json | undefined, name: string): string[] {
  if (expected === undefined) return [name]
  if (isAsymmetricMatcher(expected)) return []
  if (Array.isArray(expected) && Array.isArray(actual))
    return expected.flatMap((item, index) => extraKeys(item, actual[index], `${name}[${index}]`))
  if (!isJsonObject(expected) || !isJsonObject(actual)) return []
  return Object.entries(actual).flatMap(([key, value]) => extraKeys(own(expected, key), value, `${name}.${key}`))
}
