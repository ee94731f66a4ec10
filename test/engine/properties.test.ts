import fc from 'fast-check'
import { loadMocks, type Mapping } from 'mockweave'
import { expect, test } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/basics/limits'
import { parseXml, XmlError } from '../../src/basics/xml'
import { parseMultipart } from '../../src/engine/multipart'
import { load } from '../support/project'

const RUNS = { seed: 1, numRuns: 150 }
const one = fc.constantFrom
const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 2 })

const PATHS = ['/a', '/a/', '/a/b', '/', '//', '/a//b', '/a%2Fb', '/%61', '/é', '/a%3Fb', '/%', '/a/b/c', '/v/a']
const URIS = [
  '/a',
  '/a/',
  '/a.*',
  '/a/?',
  '/a|/é',
  '(?i)/A',
  '/a/b?',
  '/a\\?b',
  '/%61',
  '/é',
  '//',
  '/a/[bc]',
  '.*',
  '/a%2Fb',
]
const matcher = one<unknown>(
  '1',
  '2',
  '',
  '[12]',
  { equals: '1' },
  { equals: '' },
  { oneOf: ['1', '2'] },
  { not: '1' },
  { exists: false },
  { exists: true, equals: '2' },
)
const pattern = fc
  .tuple(
    fc.oneof(
      { weight: 4, arbitrary: fc.constant({ path: '/a' }) },
      one(...PATHS, '/:x', '/a/:x', '/*', '/a/*', 'http://b.test/a').map((path) => ({ path })),
      one(...URIS).map((uri) => ({ uri })),
    ),
    fc.record({ method: one<unknown>('POST', 'ANY', ['PUT', 'POST']) }),
    fc.oneof(
      fc.record({ query: maybe(fc.record({ q: matcher })), headers: maybe(fc.record({ h: matcher })) }),
      fc.record({ body: matcher }),
      fc.record({ json: one<unknown>(1, { k: 1 }, { k: '1' }, { k: null }, {}) }),
      fc.record({ jsonPath: fc.record({ k: matcher }) }),
    ),
  )
  .map((parts) => Object.assign({}, ...parts))
const request = fc.record({
  url: fc.tuple(
    one('http://a.test', 'http://b.test'),
    fc.oneof(one('/a'), one(...PATHS)),
    one('', '?q', '?q=1', '?q=2&q=1'),
  ),
  method: one('POST', 'PUT'),
  headers: one<Record<string, string>>({}, { h: '1' }, { h: '2, 1' }),
  body: one('', '1', '2', '{"k":1}', '{"k":"1"}', '{"k":null}'),
})

test('the router finds what a first-match scan finds', async () => {
  const routes = fc.array(pattern, { minLength: 30, maxLength: 40 })
  const property = fc.asyncProperty(routes, fc.array(request, { minLength: 15 }), async (patterns, requests) => {
    // Each answers once, so that later routes get their turn.
    const mocks = await loadMocks(
      patterns.map((item, index): Mapping => ({ request: item, times: 1, response: { json: index } })),
    )
    const answers = []
    for (const [id, { url, headers, ...init }] of requests.entries()) {
      const response = await mocks.handle(new Request(url.join(''), { ...init, headers: { ...headers, id: `${id}` } }))
      answers.push(response ? await response.json() : -1)
    }
    // The journal applies a pattern's checks without the router.
    const unused = patterns.map((item) => mocks.requests(item).map(({ headers }) => Number(headers.id)))
    const scanned = requests.map((_, id) => {
      const index = unused.findIndex((ids) => ids.includes(id))
      if (index !== -1) unused[index] = []
      return index
    })
    expect(answers).toEqual(scanned)
  })
  await fc.assert(property, { ...RUNS, numRuns: 60, endOnFailure: true })
})

test('an instance after reset() is like a fresh one', async () => {
  const source: Mapping[] = [
    { request: 'POST /turn', times: 3, responses: [{ body: '{{uuid}}' }, { content: '<%=Math.random()%>' }] },
    { request: 'POST /count', set: { n: '{{add (default state.n 0) 1}}' }, response: { json: '{{state}}' } },
    { resource: '/r', data: [{ id: 1, o: { a: 1 } }] },
  ]
  const actions = fc.array(
    one('POST /turn', 'POST /count', 'POST /r', 'PATCH /r/1', 'DELETE /r/1', 'GET /r', 'use', 'set'),
  )
  const play = async (mocks: Awaited<ReturnType<typeof loadMocks>>, lines: string[]) => {
    const seen = []
    for (const [method, path] of lines.map((line) => line.split(' '))) {
      if (method === 'use') mocks.use({ request: 'POST /turn', response: { body: 'override' } })
      else if (method === 'set') mocks.setState({ n: 10 })
      else {
        const body = method === 'GET' ? undefined : '{"o":{"b":2}}'
        seen.push(await (await mocks.handle(new Request(`http://a.test${path}`, { method, body })))?.text())
      }
    }
    return [seen, mocks.state, mocks.requests().length]
  }
  const property = fc.asyncProperty(actions, actions, async (before, after) => {
    const used = await loadMocks(source)
    await play(used, before)
    used.reset()
    expect(await play(used, after)).toEqual(await play(await loadMocks(source), after))
  })
  await fc.assert(property, { ...RUNS, numRuns: 50 })
})

function mutated(text: string) {
  const edit = fc.tuple(fc.nat(text.length), fc.nat(4), one('', ...'{}[]<>%"\':&*-#\\\n\t\0', '<%', '{{', '--b'))
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((result, [at, cut, put]) => result.slice(0, at) + put + result.slice(at + cut), text))
}

test.each([
  [
    'm.yml',
    'x-a: &a { b: 1 }\nmapping:\n  - request: { path: /a, query: *a }\n    response:\n      json: ["{{add 1 2}}"]\n  - resource: /r\n    data: [{ id: 1 }]',
  ],
  ['m.json', '{"mapping":[{"request":{"uri":"/a.*","json":[1]},"times":1,"responses":[{"body":"a","delay":1}]}]}'],
  ['m.xml', '<regurgitator-configuration><create-response value="a &amp; b"/></regurgitator-configuration>'],
  ['m.yaml', 'response:\n  content: a<% for (i = 0; i < 2; i++) { %><%= i %><% } %>b'],
])('a mutated %s loads or gives a positioned error', async (name, text) => {
  const property = fc.asyncProperty(mutated(text), async (content) => {
    const outcome = await load({ [name]: content }).then(
      () => 'loaded',
      (error) => error.message,
    )
    expect(outcome).toMatch(/^loaded$|^m\.\w+:\d+:\d+ /)
  })
  await fc.assert(property, RUNS)
})

test('a mutated XML body parses or gives a positioned error', () => {
  const property = fc.property(
    mutated('<?xml version="1.0"?><a xmlns:m="u"><!-- c --><m:b c="d"><![CDATA[e]]></m:b></a>'),
    (text) => {
      try {
        return parseXml(text, DEFAULT_LIMITS).documentElement !== undefined
      } catch (error) {
        return error instanceof XmlError && error.position.line > 0
      }
    },
  )
  expect(fc.check(property, RUNS).counterexample).toBeNull()
})

test('a mutated multipart body gives parts of itself', () => {
  const part = '--b\r\nContent-Disposition: form-data; name="a"; filename="f"\r\n\r\nvalue\r\n'
  const property = fc.property(mutated(`${part}${part}--b--`), (text) =>
    parseMultipart(Buffer.from(text), 'b').every(({ bytes }) => text.includes(Buffer.from(bytes).toString())),
  )
  expect(fc.check(property, RUNS).counterexample).toBeNull()
})

test('the names of a form are read as FormData has written them', async () => {
  const name = fc.string({ unit: one('a', '\\', '"', ';', ' ', '='), minLength: 1 })
  const property = fc.asyncProperty(name, name, async (field, fileName) => {
    const form = new FormData()
    form.set(field, new Blob(), fileName)
    const response = new Response(form)
    const boundary = response.headers.get('content-type').split('=')[1]
    expect(parseMultipart(new Uint8Array(await response.arrayBuffer()), boundary)).toMatchObject([
      { name: field, fileName },
    ])
  })
  await fc.assert(property, RUNS)
})

test('a quote that an older client has escaped with a backslash is read too', () => {
  const body = '--b\r\nContent-Disposition: form-data; name="a\\"b"\r\n\r\n\r\n--b--'
  expect(parseMultipart(Buffer.from(body), 'b')).toMatchObject([{ name: 'a"b' }])
})
