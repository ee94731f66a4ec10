import { loadMocks, setupMockServer } from 'mockweave'
import { request as undiciRequest } from 'undici'
import { describe, expect, test, vi } from 'vitest'
import { startServer } from '../support/server'

const BACKGROUND = { request: 'ANY *', response: { body: 'background' } }

async function load(source: object = BACKGROUND, options: object = { strict: true }) {
  const mocks = await loadMocks(source, options)
  const send = async (path: string, init?: RequestInit) =>
    (await mocks.handle(new Request(`https://api.test${path}`, init)))?.text()
  const verdict = () =>
    mocks.verify().then(
      () => 'met',
      ({ message }) => message,
    )
  return { mocks, send, verdict }
}
const answer = (body: string, more = {}) => ({ request: 'GET /a', response: { body }, ...more })

describe('the number of hits', () => {
  test.for([
    [{}, 0, 'Expected 1 request for GET /a, but received none'],
    [{}, 1, 'met'],
    [{}, 2, 'Expected 1 request for GET /a, but received 2'],
    [{ times: 2 }, 1, 'Expected 2 requests for GET /a, but received 1'],
    [{ times: 2 }, 2, 'met'],
    [{ times: 2 }, 3, 'but received 3'],
    [{ response: undefined, responses: [{}, {}, {}] }, 3, 'met'],
    [{ response: undefined, responses: [{}, {}, {}] }, 4, 'but received 4'],
    [{ expect: false }, 0, 'met'],
    [{ expect: false }, 5, 'met'],
    [{ expect: 0 }, 1, 'Expected 0 requests'],
    [{ expect: { min: 2 } }, 1, 'at least 2 requests'],
    [{ expect: { max: 2 } }, 3, 'at most 2 requests'],
    [{ times: 1, expect: 1 }, 2, 'met'],
  ] as const)('%j, hit %i times', async ([more, hits, expected]) => {
    const { mocks, send, verdict } = await load()
    mocks.use(answer('own', more))
    for (let hit = 0; hit < hits; hit++) await send('/a')
    expect(await verdict()).toContain(expected)
    expect(await verdict()).toBe('met')
  })

  test('two overrides for one request answer one each, also at the same moment', async () => {
    const { mocks, send, verdict } = await load()
    mocks.use({ request: 'GET /a', response: async () => ({ body: 'first' }) }, answer('second'))
    mocks.use(answer('latest'))
    expect(await Promise.all([send('/a'), send('/a'), send('/a')])).toEqual(['latest', 'first', 'second'])
    expect(await verdict()).toBe('met')
    await send('/a')
    expect(await verdict()).toContain('but received 2')
  })

  test('a mapping under two base URLs has one count', async () => {
    const { mocks, send, verdict } = await load({ baseUrl: '/v1', mapping: [BACKGROUND] })
    mocks.use(answer('own'))
    expect([await send('/v1/a'), await verdict()]).toEqual(['own', 'met'])
  })

  test('the report has the line of the use and the nearest requests', async () => {
    const { mocks, send, verdict } = await load()
    mocks.use({ request: 'GET /a?page=1' })
    await send('/a?page=2')
    expect(await verdict()).toMatch(
      /Mock: test\/features\/expectations.test.ts:\d+ [^]*Closest: GET https:\/\/api.test\/a\?page=2[^]*query.page +expected "1", got "2"/,
    )
  })

  test('a reset hides nothing, unless verify has looked before it', async () => {
    const { mocks, send, verdict } = await load({ mapping: [answer('file', { expect: 1 })] })
    mocks.use({ request: 'GET /unused' })
    await send('/a')
    mocks.reset()
    expect((await verdict()).match(/^Expected.*/gm)).toEqual(['Expected 1 request for GET /unused, but received none'])
    mocks.reset()
    expect(await verdict()).toContain('GET /a, but received none')
  })

  test('isolate checks its own', async () => {
    const { mocks, send, verdict } = await load()
    await mocks.isolate(() => (mocks.use(answer('own')), send('/a')))
    await expect(mocks.isolate(() => mocks.use(answer('own')))).rejects.toThrow('but received none')
    expect(await verdict()).toBe('met')
  })

  test('without the option, only the key makes an expectation', async () => {
    const { mocks, send, verdict } = await load(BACKGROUND, {})
    mocks.use({ request: 'GET /unused' }, answer('own', { expect: 1 }))
    expect([await send('/a?more=1'), await verdict()]).toEqual(['own', 'met'])
    await send('/a')
    expect(await verdict()).toContain('but received 2')
  })

  test.for([
    [{ expect: true }, 'cannot be true'],
    [{ expect: -1 }, 'whole number'],
    [{ expect: {} }, 'tests nothing'],
    [{ expect: { min: 2, max: 1 } }, '"min" is more than "max"'],
    [{ per: '{{path}}', times: 1 }, 'must say how many'],
  ] as const)('%j is refused', async ([more, message]) => {
    const { mocks } = await load()
    expect(() => mocks.use(answer('own', more))).toThrow(message)
  })
})

describe("under a runner, a file's expectation is checked for each test and not after the last", () => {
  const mocks = setupMockServer({ mapping: [answer('file', { expect: 1 })] })
  const send = () => fetch('https://api.test/a')
  test.for([1, 2])('met %i', async () => expect((await send()).ok).toBe(true))
  test('met inside isolate', () => mocks.isolate(async () => expect((await send()).ok).toBe(true)))
  test('met before a reset', async () => {
    await send()
    mocks.reset()
    expect(mocks.requests()).toEqual([])
  })
})

describe('what a strict override names is whole', () => {
  const json = (value: unknown) => ({ method: 'POST', body: JSON.stringify(value) })
  const form = (text: string) => ({ method: 'POST', body: new URLSearchParams(text) })
  const graphql = (variables: object) => json({ query: 'query Q { a }', variables })
  const post = (fields: object) => ({ method: 'POST', path: '/a', ...fields })
  test.for([
    ['GET /a', '/a?x=1', undefined, false],
    [undefined, '/a?x=1', undefined, false],
    ['POST /a', '/a', json({ any: 1 }), true],
    ['GET /a?x=1&x=1', '/a?x=1&x=2', undefined, false],
    ['GET /a?x=1&x=2', '/a?x=2&x=1', undefined, false],
    [{ path: '/a', query: { x: 'a.c' } }, '/a?x=abc', undefined, false],
    [{ path: '/a', query: { x: [/1/, '2'] } }, '/a?x=1&x=2', undefined, true],
    [{ path: '/a', headers: { authorization: undefined } }, '/a', { headers: { authorization: 'x' } }, false],
    [post({ json: { a: [{ b: 1 }] } }), '/a', json({ a: [{ b: 1, c: 2 }] }), false],
    [post({ json: { a: expect.objectContaining({ b: 1 }) } }), '/a', json({ a: { b: 1, c: 2 } }), true],
    [post({ json: { a: 'REDACTED' } }), '/a', json({ a: 'x' }), false],
    [post({ form: { a: '1' } }), '/a', form('a=1&secret=2'), false],
    [post({ form: { a: { exists: true } } }), '/a', form('a=1&a=2'), false],
    [post({ graphql: { variables: { id: 1 } } }), '/a', graphql({ id: 1, more: 2 }), false],
    [post({ graphql: { operation: 'Q' } }), '/a', graphql({ id: 1 }), true],
    [{ path: '/a', graphql: { operation: 'Q' } }, '/a?query=query Q {a}', undefined, true],
  ] as const)('%j with %s %j', async ([request, path, init, matches]) => {
    const { mocks, send } = await load()
    mocks.use({ request, response: { body: 'own' } })
    expect(await send(path, init)).toBe(matches ? 'own' : 'background')
  })

  test('exact: false lifts that', async () => {
    const { mocks, send } = await load()
    mocks.use(answer('own', { exact: false }))
    expect(await send('/a?x=1')).toBe('own')
  })

  test.for([
    [post({ form: { scope: 'read' } }), form('scope=read&scope=admin'), form('scope=read')],
    [post({ form: { a: [{ contains: '1' }, { contains: '2' }] } }), form('a=12&b=3'), form('a=12')],
    [post({ graphql: { variables: { id: 1 } } }), graphql({ id: 1, more: 2 }), graphql({ id: 1 })],
  ] as const)('and so is what an exact mapping names: %j', async ([request, more, same]) => {
    const { send } = await load({ request, exact: true }, {})
    expect([await send('/a', more), await send('/a', same)]).toEqual([undefined, ''])
  })
})

test('under strict, undici is not let through to loopback', async () => {
  const { url, seen } = await startServer()
  const mocks = setupMockServer([], { strict: true })
  await expect(undiciRequest(url)).rejects.toThrow('No mock matched')
  await expect(mocks.verify()).rejects.toThrow('No mock matched')
  expect(seen).toEqual([])
})

test('a mapping that an earlier one of the same use hides gets a warning', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const pages = [{ request: 'GET /a?per_page=100' }, { request: 'GET /a?per_page=100&page=2' }]
  const { mocks } = await load({ baseUrl: '/v1', mapping: [] }, {})
  mocks.use(pages.toReversed())
  mocks.use({ request: 'GET /*' })
  mocks.use([1, 2].map((id) => ({ request: { path: '/a', json: { id: (value) => value === id } } })))
  ;(await load()).mocks.use(pages)
  expect(warn).not.toHaveBeenCalled()
  mocks.use(pages)
  expect(warn.mock.calls).toEqual([[expect.stringContaining('page=2 is never reached: it is shadowed by')]])
  warn.mockRestore()
})
