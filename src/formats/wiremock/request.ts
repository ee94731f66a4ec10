import { stringifyJson } from '../../basics/json'
import { toBase64 } from '../../basics/text'
import { valueCheck, type Check, type Matcher, type Subject } from '../../engine/check'
import { partText, type Part } from '../../engine/multipart'
import { isHeaderName } from '../../engine/reply'
import { valuesNamed, type RequestView } from '../../engine/request-view'
import type { Field } from '../../load/field'
import type { CompiledRequest } from '../mapping/request'
import { anyPath, type PathPattern } from '../matching/path'
import { formSubject, headerSubject, withMethods } from '../matching/subjects'
import type { StubContext } from './context'
import { compilePattern } from './patterns'
import { compileUrl, queryOf } from './url'

const URL_KEYS = ['url', 'urlPattern', 'urlPath', 'urlPathPattern', 'urlPathTemplate']
const KEYS = [
  ...URL_KEYS,
  'method',
  'scheme',
  'host',
  'port',
  'clientIp',
  'pathParameters',
  'queryParameters',
  'headers',
  'cookies',
  'formParameters',
  'basicAuth',
  'basicAuthCredentials',
  'bodyPatterns',
  'multipartPatterns',
  'customMatcher',
]

export function compileRequest(request: Field, context: StubContext): CompiledRequest {
  const { problems, base } = context
  problems.checkKeys(request, KEYS)
  const custom = request.get('customMatcher')
  if (custom)
    problems.error(
      custom.problem(
        `The custom matcher "${custom.get('name')?.text()}" is a Java extension, and cannot run here`,
        'Use the standard matchers, or an MSW handler.',
      ),
    )

  const [url] = URL_KEYS.flatMap((key) => request.get(key) ?? [])
  const path = url ? compileUrl(url, base) : anyPath(base)
  const method = request.get('method')?.text().toUpperCase() ?? 'ANY'
  const named = (key: string, subjectOf: (entry: Field) => Subject): Check[] =>
    problems.each(request.get(key)?.entries(), (entry) => valuesCheck(subjectOf(entry), entry, context))
  const single = (key: string, read: (request: RequestView) => string): Check[] =>
    [request.get(key) ?? []].flat().map((field) => {
      const subject: Subject = { name: key, read: (exchange) => [read(exchange.request)] }
      return valuesCheck(subject, field.isMap ? field : field.withValue({ equalTo: field.text() }), context)
    })

  const checks = [
    ...path.checks,
    ...single('scheme', ({ url }) => url.protocol.slice(0, -1)),
    ...single('host', ({ url }) => url.hostname),
    ...single('port', ({ port }) => String(port)),
    ...single('clientIp', () => '127.0.0.1'),
    ...named('pathParameters', ({ name }) => ({
      name: `params.${name}`,
      id: `${url?.text()} ${name}`,
      read: (exchange) => pathParameter(path, name, exchange.request),
    })),
    ...named('queryParameters', ({ name }) => ({
      name: `query.${name}`,
      id: `query.${name} with dates`,
      read: (exchange) => valuesNamed(exchange.request.derive(queryOf), name),
    })),
    ...named('headers', (entry) =>
      isHeaderName(entry.name) ? wireHeaderSubject(entry) : entry.fail(`"${entry.name}" is not a valid header name`),
    ),
    ...named('cookies', ({ name }) => ({
      name: `cookies.${name}`,
      read: (exchange) => valuesNamed(exchange.request.cookies, name),
    })),
    ...named('formParameters', ({ name }) => urlEncodedSubject(name)),
    ...['basicAuth', 'basicAuthCredentials'].flatMap((key) => request.get(key) ?? []).map(basicAuthCheck),
    ...problems.each(request.get('bodyPatterns')?.items(), (field) => bodyCheck(field, context)),
    ...problems.each(request.get('multipartPatterns')?.items(), (field) => multipartCheck(field, context)),
  ]
  return {
    ...withMethods(method === 'GET_OR_HEAD' ? ['GET', 'HEAD'] : [method], { target: path.target, checks }),
    params: path.params,
    label: `${method} ${url?.text() ?? '*'}`,
    claimsAssets: url !== undefined || base.isSet,
  }
}

// The types that Jetty knows, and hands to WireMock in its own spelling.
const KNOWN_TO_JETTY =
  /^(text\/(plain|html|xml|json)|application\/(json|x-www-form-urlencoded))(; ?charset=)(utf-8|iso-8859-1)$/i

function wireHeaderSubject(entry: Field): Subject {
  const subject = headerSubject(entry.name, isMultiple(entry) ? 'pieces' : 'whole')
  if (subject.name !== 'headers.content-type' || isMultiple(entry)) return subject
  const isNegative = /"(not|doesNot\w+)":/.test(identityOfPattern(entry))
  const respelled = (value: string): string =>
    KNOWN_TO_JETTY.test(value) ? value.toLowerCase().replace(/=.*/, (charset) => charset.toUpperCase()) : value
  return {
    ...subject,
    id: `${subject.id} respelled ${isNegative}`,
    read: (exchange) =>
      subject
        .read(exchange)
        .flatMap((value) => [...new Set([isNegative ? respelled(value) : value, respelled(value)])]),
  }
}

/** The fields of a multipart body are no form parameters. */
function urlEncodedSubject(name: string): Subject {
  const subject = formSubject(name)
  return {
    ...subject,
    id: `${subject.name} URL-encoded`,
    read: (exchange) => (exchange.request.parts.length > 0 ? [] : subject.read(exchange)),
  }
}

function pathParameter(path: PathPattern, name: string, request: RequestView): string[] {
  const value = Object.entries(request.derive(path.params)).find(([key]) => key === name)?.[1]
  return value === undefined ? [] : [value]
}

function isMultiple(field: Field): boolean {
  return Boolean(field.get('hasExactly') ?? field.get('includes'))
}

/** A pattern over all the values of one name. */
function compileValues(
  field: Field,
  context: StubContext,
): Omit<Matcher, 'test'> & { test(values: readonly string[], request: RequestView): boolean } {
  const list = field.get('hasExactly') ?? field.get('includes')
  if (!list) {
    const { expected, only, test } = compilePattern(field, context)
    return {
      expected,
      only,
      test: (values, request) =>
        values.length === 0 ? test(undefined, request) : values.some((value) => test(value, request)),
    }
  }
  const patterns = list.items().map((item) => compilePattern(item, context))
  return {
    expected: `${list.name === 'includes' ? 'at least' : 'exactly'} [${patterns.map(({ expected }) => expected).join(', ')}]`,
    test: (values, request) =>
      (list.name === 'includes' || values.length === patterns.length) &&
      patterns.every(({ test }) => values.some((value) => test(value, request))),
  }
}

/** What a report says of a pattern leaves out flags, such as namespaces or a date's format. */
function identityOfPattern(field: Field): string {
  return stringifyJson(field.json())
}

function valuesCheck(subject: Subject, field: Field, context: StubContext): Check {
  const { expected, only, test } = compileValues(field, context)
  // Only a literal can be judged without a request.
  const described = valueCheck(subject, {
    expected,
    identity: identityOfPattern(field),
    only,
    test: (values) => values.some((value) => only?.includes(value)),
  })
  return { ...described, test: (exchange) => test(subject.read(exchange), exchange.request) }
}

function basicAuthCheck(field: Field): Check {
  const username = field.require('username').text()
  const credentials = toBase64(`${username}:${field.get('password')?.text() ?? ''}`)
  const test = (values: readonly string[]): boolean =>
    values.some((value) => value.toLowerCase() === `basic ${credentials.toLowerCase()}`)
  return valueCheck(headerSubject('authorization', 'whole'), {
    expected: `"Basic ${credentials}", for the user ${username}`,
    test,
  })
}

function bodyCheck(field: Field, context: StubContext): Check {
  const { expected, only, test, keys, explain } = compilePattern(field, context)
  const subject: Subject = { name: 'body', reads: 'body', read: ({ request }) => [request.text] }
  const described = valueCheck(subject, {
    expected,
    identity: identityOfPattern(field),
    only,
    test: ([text]) => only?.includes(text!) ?? false,
  })
  return {
    ...described,
    keys: described.keys ?? keys?.(),
    // An empty body counts as absent.
    test: ({ request }) => test(request.text || undefined, request, request.bytes),
    explain: (exchange) => explain?.(exchange.request) ?? described.explain(exchange),
  }
}

function multipartCheck(field: Field, context: StubContext): Check {
  context.problems.checkKeys(field, ['name', 'fileName', 'matchingType', 'headers', 'bodyPatterns'])
  const fileName = field.get('fileName')?.text()
  const quantifier = field.get('matchingType')?.choice(['ANY', 'ALL']) === 'ALL' ? 'every' : 'some'
  const headers = (field.get('headers')?.entries() ?? []).map((entry) => ({
    name: entry.name.toLowerCase(),
    ...compileValues(entry, context),
  }))
  const bodies = (field.get('bodyPatterns')?.items() ?? []).map((item) => compilePattern(item, context))
  const fits = (part: Part, request: RequestView): boolean =>
    (fileName === undefined || part.fileName === fileName) &&
    headers.every(({ name, test }) => test([part.headers.get(name) ?? []].flat(), request)) &&
    bodies.every(({ test }) => test(partText(part), request, part.bytes))
  const wanted = [
    ...(fileName ? [`the file name ${fileName}`] : []),
    ...headers.map(({ name, expected }) => `${name}: ${expected}`),
    ...bodies.map(({ expected }) => expected),
  ]
  return {
    name: 'multipart',
    test: ({ request }) => request.parts.length > 0 && request.parts[quantifier]((part) => fits(part, request)),
    explain: ({ request }) => {
      const names = request.parts.map(({ name }) => JSON.stringify(name)).join(', ')
      return [
        {
          name: 'multipart',
          detail: `expected ${quantifier} part to have ${wanted.join(' and ')}, got ${names ? `the parts ${names}` : 'no multipart body'}`,
        },
      ]
    },
  }
}
