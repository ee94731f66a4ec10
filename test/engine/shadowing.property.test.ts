import fc from 'fast-check'
import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { RequestView } from '../../src/engine/request-view'
import { findShadowed } from '../../src/engine/shadowing'

const one = fc.constantFrom
const PATHS = [
  '/u',
  '/u/1',
  '/u/a',
  '/u/:id',
  '/u/:id?',
  '/u/:a/:b',
  '/u/:id.json',
  '/u/*',
  '/*',
  '/:x/1',
  '*/u/:id',
  '*/:a/:b',
  '/u%2F1',
  'http://b.test/u/1',
]
const URIS = [
  '/u',
  '/u/1',
  '/u/\\D+',
  '/u/\\d+',
  '/u/[^1]+',
  '/u/.',
  '/u/.*',
  '/u/.+',
  '/u/[^/]+',
  '/u/[^/]+/?',
  '/u.*',
  '/u/(?!a).*',
  '.*',
]
const matcher = one(
  '1',
  '1.1',
  '1.?1',
  { equals: '1.?1' },
  '[12]',
  { oneOf: ['1', '2'] },
  { not: '2' },
  { not: { equals: '1.?1' } },
  { not: '1.?1' },
  { exists: true },
  { exists: false },
  { contains: '1' },
  ['1', '2'],
)
const own = fc
  .tuple(
    fc.oneof(
      one(...PATHS).map((path) => ({ path })),
      one(...URIS).map((uri) => ({ uri })),
    ),
    one({}, {}, { method: 'ANY' }, { method: ['GET', 'PUT'] }),
    fc.oneof(one({}), fc.record({ query: fc.record({ q: matcher }) })),
  )
  .map((parts) => ({ name: 'own', set: {}, request: Object.assign({}, ...parts) }))
const stub = one(
  { url: '/u/1' },
  { url: '/u/1?q=1' },
  { urlPath: '/u/1' },
  { urlPattern: '/u/.*' },
  { urlPattern: '/u/[^/]+' },
  { urlPathPattern: '/u/\\D+' },
  { urlPathTemplate: '/u/{id}' },
).map((request) => ({ mappings: [{ request: { method: 'GET', ...request }, response: {} }] }))

const TARGETS = [
  '/',
  '/u',
  '/u/',
  '/u//',
  '/ux',
  '/u/1',
  '/u/1/',
  '/u/2',
  '/u/a',
  '/u/ab',
  '/u/1.json',
  '/u/1/2',
  '/u/1/2/3',
  '/u%2F1',
  '/v/1',
  '/v/u/1',
]
const QUERIES = ['', '?q=1', '?q=2', '?q=1&q=2', '?q=11', '?q=1.1', '?q=1.?1', '?r=/']
const PROBES = ['http://a.test', 'http://b.test'].flatMap((origin) =>
  ['GET', 'PUT', 'POST'].flatMap((method) =>
    TARGETS.flatMap((path) => QUERIES.map((query) => ({ method, url: origin + path + query, headers: new Headers() }))),
  ),
)

test('a mapping that is called unreachable takes no request that the one in front does not', async () => {
  let verdicts = 0
  const property = fc.asyncProperty(
    fc.array(fc.oneof({ weight: 4, arbitrary: own }, stub), { minLength: 2, maxLength: 12, size: 'max' }),
    async (sources) => {
      const mocks = await loadMocks(sources)
      const shadowed = findShadowed(mocks.engine.base.set.routes)
      verdicts += shadowed.length
      for (const probe of shadowed.length > 0 ? PROBES : []) {
        const exchange = mocks.newExchange(RequestView.of(probe, undefined, mocks.loader.limits), mocks.scope.session)
        const takes = ({ checks }) => checks.every((check) => check.test(exchange))
        const wrong = shadowed.find(({ route, by }) => takes(route) && !takes(by))
        if (wrong) throw new Error(`${probe.method} ${probe.url} reaches ${wrong.route.label} behind ${wrong.by.label}`)
      }
    },
  )
  await fc.assert(property, { seed: 3, numRuns: 500 })
  expect(verdicts).toBeGreaterThan(200)
})

test.each([
  [{ uri: '/users/.*' }, 'GET /users/:id', 1],
  [{ uri: '/users/\\D+' }, 'GET /users/:id', 0],
  ['GET /users/*', 'GET /users/:id/posts', 1],
  [{ path: '/a', query: { q: '[12]' } }, 'GET /a?q=1', 1],
  [{ method: 'POST', json: { a: 1 } }, { method: 'POST', path: '/a', json: { a: 1 } }, 1],
])('behind %j, %j is found %i times', async (first, second, count) => {
  const mocks = await loadMocks([{ request: first }, { request: second }])
  expect(findShadowed(mocks.engine.base.set.routes)).toHaveLength(count)
})

test.each([
  [{ equalToXml: '<a>${xmlunit.ignore}</a>' }, { enablePlaceholders: true }],
  [{ equalToXml: '<a>b c</a>' }, { equalToXml: '<a>b  c</a>' }],
  [{ matchesXPath: '/p:a', xPathNamespaces: { p: 'u' } }, { xPathNamespaces: { p: 'v' } }],
  [{ equalToDateTime: '2020-01-01T00:00:00Z' }, { actualFormat: 'unix' }],
])('the WireMock matcher %j covers itself, and not itself with %j', async (pattern, change) => {
  for (const within of [(each) => ({ bodyPatterns: [each] }), (each) => ({ headers: { a: { and: [each, each] } } })]) {
    const countBehind = async (later) => {
      const mappings = [later, pattern].map((each) => ({ request: { url: '/a', ...within(each) }, response: {} }))
      return findShadowed((await loadMocks({ mappings })).engine.base.set.routes).length
    }
    expect([await countBehind(pattern), await countBehind({ ...pattern, ...change })]).toEqual([1, 0])
  }
})
