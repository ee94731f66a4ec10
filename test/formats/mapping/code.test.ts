import { loadMocks, setupMockServer } from 'mockweave'
import http from 'node:http'
import { once } from 'node:events'
import { Readable } from 'node:stream'
import { describe, expect, test } from 'vitest'
import { startServer } from '../../support/server'

async function load(source: object, options = {}) {
  const mocks = await loadMocks(source, options)
  return { mocks, send: (path = '/', init?: RequestInit) => mocks.handle(new Request(`https://api.test${path}`, init)) }
}
const post = (value: unknown) => ({ method: 'POST', body: JSON.stringify(value) })

describe('matchers', () => {
  test.for([
    [{ query: { q: /^a/g } }, '/?q=ab', '/?q=ba', 'expected a match of /^a/g, got "ba"'],
    [{ query: { q: (text) => text.length === 2 } }, '/?q=ab', '/', 'expected a value that passes (text) =>'],
    [{ query: { q: { not: /a/ } } }, '/?q=b', '/?q=a', 'expected not a match of /a/'],
    [{ query: { q: expect.stringContaining('a') } }, '/?q=ba', '/?q=b', 'StringContaining "a"'],
    [{ path: /^\/users\/\d+$/ }, '/users/7', '/users/x', 'expected a match of'],
    [{ path: (path) => path.endsWith('7') }, '/users/7', '/users/x', 'endsWith'],
    [{ path: '/:id', where: ({ params, query }) => params.id === query.id }, '/1?id=1', '/1?id=2', 'where'],
  ] as const)('%# takes %s', async ([request, fits, other, report]) => {
    const { mocks, send } = await load({ request })
    expect(await send(other)).toBeUndefined()
    expect(() => expect(mocks).toHaveReceived(request)).toThrow(report)
    expect([(await send(fits))?.status, (await send(fits))?.status]).toEqual([200, 200])
  })

  test('at any depth of JSON, and for all of it', async () => {
    const { mocks, send } = await load({
      request: { method: 'POST', json: { list: [{ id: /^\d$/, n: (n) => n > 1 }] } },
    })
    expect((await send('/', post({ list: [{ id: 7, n: 2 }] })))?.status).toBe(200)
    expect(await send('/', post({ list: [{ id: 7, n: 1 }] }))).toBeUndefined()
    expect(mocks).toHaveReceived({ method: 'POST', json: (body) => body.list[0].n === 1 }, { times: 1 })
  })

  test('an async predicate is refused, since its promise would pass everything', async () => {
    const { send } = await load({ request: { where: async () => false } })
    await expect(send()).rejects.toThrow('cannot be async')
  })

  test('a predicate that throws for the request of another path does not spoil the report', async () => {
    const mocks = setupMockServer({ request: { method: 'POST', path: '/a', where: ({ json }) => json.id === 1 } })
    await fetch('https://api.test/b').catch(() => {})
    await expect(mocks.verify()).rejects.toThrow(/No mock matched[^]*where +threw: Cannot read/)
  })

  test('in an assertion, undefined means absent', async () => {
    const { mocks, send } = await load({ request: 'POST /' })
    await send('/', { ...post({ a: 1, secret: null }), headers: { authorization: 'x' } })
    await send('/', post({ a: 1 }))
    expect(mocks).toHaveReceived({ method: 'POST', json: { secret: undefined } }, { times: 1 })
    expect(mocks).toHaveReceived({ method: 'POST', headers: { authorization: undefined } }, { times: 1 })
  })

  test('the report says how to write an escaped slash', async () => {
    const { mocks, send } = await load({ request: 'GET /.github%2Fdco.yml' })
    expect((await send('/.github%2Fdco.yml'))?.status).toBe(200)
    expect(() => expect(mocks).toHaveReceived('GET /.github/dco.yml')).toThrow('write %2F in the path')
  })
})

describe('answers', () => {
  test.for([
    [({ params, query }) => ({ status: 201, json: [params.id, query.q] }), 201, '["7","{{method}}"]'],
    [async ({ query }) => ({ body: query.q }), 200, '{{method}}'],
    [() => new Response('made', { status: 202 }), 202, 'made'],
    [{ body: Buffer.from('xbytesx').subarray(1, 6) }, 200, 'bytes'],
    [{ body: new TextEncoder().encode('buffer').buffer }, 200, 'buffer'],
    [{ body: new Blob(['blob']) }, 200, 'blob'],
    [{ body: new Blob(['web']).stream() }, 200, 'web'],
    [{ body: Readable.from(['no', Buffer.from('de')]) }, 200, 'node'],
  ] as const)('%# is sent, and kept in the journal', async ([response, status, body]) => {
    const { mocks, send } = await load({ request: 'GET /:id', response })
    const answer = (await send('/7?q={{method}}'))!
    expect([answer.status, await answer.text()]).toEqual([status, body])
    expect(mocks.requests()[0].response).toMatchObject({ status, body })
  })

  test.for([
    [() => {}, 'must return an answer'],
    [() => [1], 'not a list'],
    [() => ({ id: 1 }), 'Unknown key "id"'],
    [() => ({ template: true }), 'cannot have templates'],
    [() => Promise.reject(new Error('own fault')), 'own fault'],
  ] as const)('the function %s fails its request', async ([response, message]) => {
    await expect((await load({ response })).send()).rejects.toThrow(message)
  })

  test('a stream is sent once', async () => {
    const { send } = await load({ response: { body: Readable.from(['a']) } })
    await send()
    await expect(send()).rejects.toThrow('has been sent already')
  })

  test('a contract holds what a function returns', async () => {
    const content = { 'application/json': { schema: { type: 'integer' } } }
    const contract = {
      openapi: '3.0.0',
      info: {},
      paths: { '/n': { get: { responses: { 200: { description: '', content } } } } },
    }
    const { send } = await load(
      { request: 'GET /n', response: ({ query }) => Response.json(JSON.parse(query.v)) },
      { contract },
    )
    expect(await (await send('/n?v=1'))?.json()).toBe(1)
    await expect(send('/n?v="a"')).rejects.toThrow('integer')
  })

  test('a fault gives any error code', async () => {
    const { url, seen } = await startServer()
    setupMockServer([
      { request: 'GET /own', response: { fault: { code: 'E_OWN', message: 'mine' } } },
      { response: { fault: { code: 'ENETUNREACH' } } },
    ])
    await expect(fetch(url)).rejects.toMatchObject({ cause: { code: 'ENETUNREACH', syscall: 'connect' } })
    expect(await once(http.get(`${url}/own`), 'error')).toMatchObject([{ code: 'E_OWN', message: 'mine' }])
    expect(seen).toEqual([])
  })

  test('an async helper is refused by name', async () => {
    const { send } = await load(
      { response: { body: '{{late 1}}' } },
      { extensions: { helpers: { late: async () => 1 } } },
    )
    await expect(send()).rejects.toThrow('The helper "late" is async')
  })
})
