import fc from 'fast-check'
import { loadMocks } from 'mockweave'
import { setupServer } from 'mockweave/msw/node'
import { getResponse, graphql, http, HttpHandler, HttpResponse, matchRequestUrl } from 'msw'
import { expect, test, vi } from 'vitest'

const one = fc.constantFrom
const ORIGINS = ['', '*', 'http://a.test', 'http://A.test', 'http://a.test:81', 'http://*.test', 'http://:host.test']
const SEGMENTS = [
  'a',
  'B',
  'a.b',
  ':id',
  ':id?',
  ':id*',
  ':id+',
  '*',
  'a*',
  '(a|b)',
  'a:id',
  '..',
  '',
  'a?q=1',
  '%61',
  '(/b)?',
]
const pattern = fc.oneof(
  {
    weight: 9,
    arbitrary: fc
      .tuple(one(...ORIGINS), fc.array(one(...SEGMENTS), { maxLength: 3 }))
      .map((parts) => parts.flat().join('/')),
  },
  one(/\/a$/, /a\.test\/b/),
)
const url = fc
  .tuple(
    one('http://a.test', 'http://a.test:81', 'http://b.test'),
    fc.array(one('a', 'A', 'b', 'a.b', 'ab', '%61', ''), { maxLength: 3 }),
  )
  .map((parts) => parts.flat().join('/'))
const answer = () => new HttpResponse()

/** Whether MSW itself lets the handler answer. It throws on a pattern that it cannot read. */
const mswAnswers = (handler, request) =>
  handler
    .run({ request, requestId: '', resolutionContext: { baseUrl: new URL(request.url).origin } })
    .then(Boolean, () => undefined)

test('a handler is offered every request that MSW would let it answer', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  let answered = 0
  const property = fc.asyncProperty(
    one('get', 'all'),
    pattern,
    fc.array(fc.tuple(one('GET', 'PUT'), url), { minLength: 30, maxLength: 30 }),
    async (method, path, lines) => {
      const handler = http[method](path, answer)
      const mocks = await loadMocks(handler)
      for (const [method, url] of lines) {
        if (!(await mswAnswers(handler, new Request(url, { method })))) continue
        answered++
        expect(await mocks.handle(new Request(url, { method })), `${path} for ${url}`).toBeDefined()
      }
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 400 })
  expect(answered).toBeGreaterThan(300)
})

test('among many handlers, the same ones run in the same order as in MSW', async () => {
  const isReadable = ([, path]) => {
    try {
      return Boolean(matchRequestUrl(new URL('http://a.test'), path))
    } catch {
      return false
    }
  }
  const written = fc.array(fc.tuple(one('get', 'put', 'all'), pattern, fc.boolean()).filter(isReadable), {
    size: 'medium',
  })
  let chains = 0
  const property = fc.asyncProperty(
    written,
    written,
    fc.array(fc.tuple(one('GET', 'PUT'), url)),
    async (first, later, lines) => {
      const ran: number[] = []
      const handlers = [...later, ...first].map(([method, path, answers], index) =>
        http[method](path, () => (ran.push(index), answers ? answer() : undefined)),
      )
      const server = setupServer(...handlers.slice(later.length), http.all(/./, answer))
      server.use(...handlers.slice(0, later.length))
      for (const [method, url] of lines) {
        await getResponse(handlers, new Request(url, { method }))
        const expected = ran.splice(0)
        await server.mocks.handle(new Request(url, { method }))
        expect(ran.splice(0), `${method} ${url}`).toEqual(expected)
        if (expected.length > 1) chains++
      }
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 60 })
  expect(chains).toBeGreaterThan(30)
})

test.for([
  { query: '# query B\nquery A { a }' },
  { query: 'fragment F on T { a } query A { ...F }' },
  { query: 'query A { a } query B { b }', operationName: 'B' },
])('a GraphQL handler is offered %o, which MSW knows by its first operation', async (body) => {
  const mocks = await loadMocks(Array.from('ABCDEFGHI', (name) => graphql.query(name, () => HttpResponse.json(name))))
  const response = await mocks.handle(new Request('http://a.test', { method: 'POST', body: JSON.stringify(body) }))
  expect(await response.json()).toBe('A')
})

test('a handler for another path, method or origin is not run', async () => {
  const run = vi.spyOn(HttpHandler.prototype, 'parse')
  const others = [
    http.get('/b/:id', answer),
    http.put('/a/:id', answer),
    http.get('http://b.test/a/*', answer),
    http.get('*/b/:id', answer),
  ]
  const mocks = await loadMocks([...others, http.get('/a/:id', answer)])
  expect(await mocks.handle(new Request('http://a.test/a/1'))).toBeDefined()
  expect(run).toHaveBeenCalledOnce()
  run.mockRestore()
})

test('a subclass of a handler may match what its pattern does not', async () => {
  class Greedy extends HttpHandler {
    async predicate() {
      return true
    }
  }
  const mocks = await loadMocks(new Greedy('GET', '/a', answer))
  expect(await mocks.handle(new Request('http://a.test/b', { method: 'PUT' }))).toBeDefined()
})
