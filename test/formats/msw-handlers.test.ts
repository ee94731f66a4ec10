import { gzipSync } from 'node:zlib'
import { bypass, delay, graphql, http, HttpResponse, passthrough, setupMockServer } from 'mockweave'
import { sse } from 'msw'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { CLIENTS } from '../support/clients'
import { startServer } from '../support/server'

const API = 'https://api.test'
const ok = () => HttpResponse.text('ok')
const text = async (url, init?) => (await fetch(url, init)).text()

async function reportOf(source, path, init?) {
  let report = ''
  setupMockServer(source, { onUnmatched: (_, given) => ((report = given), new Response()) })
  await fetch(API + path, init)
  return report.replace(/^[^]*Closest: \S+ +/, '').replaceAll(/ {2,}/g, ' ')
}

test.each([
  [http.get(`${API}/users/:id`, ok), '/user/1', '✓ method, origin\n ✗ path expected /users/:id, got /user/1'],
  [http.post('/users/:id', ok), '/users/1', '✓ path\n ✗ method expected POST, got GET'],
  [http.post('*/users', ok), '/v1/users', '✓ path\n ✗ method expected POST, got GET'],
  [http.post('/files/*', ok), '/files/a/b', '✓ path\n ✗ method expected POST, got GET'],
  [http.all('https://b.test/a', ok), '/a', `✓ method, path\n ✗ origin expected https://b.test, got ${API}`],
  [http.get(/users$/, ok), '/a', `✓ method\n ✗ url expected /users$/, got ${API}/a`],
  [http.get(() => false, ok), '/a', '✓ method\n ✗ handler MSW finds that it does not match'],
  [http.get('/a', () => {}), '/a', '✗ it ran, but gave no response\n\nReturn a response from that handler'],
])('the report tells why a handler did not answer: %#', async (handler, path, expected) => {
  expect(await reportOf(handler, path)).toContain(expected)
})

test('the closest of handlers and mappings is named', async () => {
  const others = [http.get('/cart', ok), graphql.query('User', () => HttpResponse.json({})), http.get('/orders', ok)]
  expect(await reportOf(others, '/order')).toMatch(/^GET \/orders\n/)
  expect(await reportOf([others, { request: 'GET /users/:id' }], '/user/1')).toMatch(/^GET \/users\/:id\n/)
  const query = { method: 'POST', body: JSON.stringify({ query: 'query Users { id }' }) }
  expect(await reportOf(others, '/graphql', query)).toContain('✗ graphql.operation expected User, got Users')
})

test('the report tells of a handler that is used up', async () => {
  const mocks = setupMockServer(http.get('/a', ok, { once: true }), {
    onUnmatched: (_, report) => new Response(report),
  })
  expect(await text(`${API}/a`)).toBe('ok')
  expect(await text(`${API}/a`)).toMatch(/✗ once +it has already answered/)
  expect(mocks).toHaveReceived('GET /a', { times: 2 })
})

function* counting() {
  yield HttpResponse.text('1')
  return HttpResponse.text('2')
}

test.each([counting, () => counting()])('a generator starts again after a reset: %#', async (resolver) => {
  const mocks = setupMockServer(http.get('/a', resolver))
  expect(await text(`${API}/a`)).toBe('1')
  mocks.reset()
  expect([await text(`${API}/a`), await text(`${API}/a`)]).toEqual(['1', '2'])
})

test('each isolate has a generator of its own', async () => {
  const mocks = setupMockServer(http.get('/a', counting))
  const twice = async () => (await text(`${API}/a`)) + (await text(`${API}/a`))
  expect(await Promise.all([mocks.isolate(twice), mocks.isolate(twice)])).toEqual(['12', '12'])
})

test('a bypassed request skips the handlers, and leaves only if it is let through', async () => {
  const server = await startServer((_, response) => response.end('real'))
  const patching = http.get('/a', async ({ request }) => HttpResponse.text(`${await text(bypass(request))}!`))
  const strict = setupMockServer(patching, { onUnmatched: (_, report) => new Response(report) })
  expect(await text(`${server.url}/a`)).toMatch(/✗ bypass +no handler answers it/)
  strict.close()
  setupMockServer(patching, { passthrough: ({ headers }) => /msw\/passthrough/.test(headers.get('accept') ?? '') })
  expect(await text(`${server.url}/a`)).toBe('real!')
})

const sentTo = async (send, url, init?) => JSON.parse((await send(url, init)).body)

describe.each(Object.entries(CLIENTS))('with %s', (_, send) => {
  const changing = (answer?) =>
    http.all('*', ({ request: { headers } }) => (headers.set('x-new', '2'), headers.delete('x-old'), answer?.()))
  const init = { method: 'POST', body: 'sent', headers: { 'x-old': '1' } }

  test.each([
    ['passthrough()', () => changing(passthrough), {}],
    ['onUnmatched', () => changing(), { onUnmatched: 'passthrough' }],
    ['a mapping that passes through', () => [changing(), { request: 'POST /', response: { passthrough: true } }], {}],
    ['a proxy', (url) => [changing(), { request: 'POST /', response: { proxy: url } }], {}],
  ])('changed headers reach the server by %s, and the journal has them as sent', async (_, source, options) => {
    const { url } = await startServer()
    const mocks = setupMockServer(source(url), options)
    const { headers, body } = await sentTo(send, url, init)
    expect([headers['x-new'], headers['x-old'], body]).toEqual(['2', undefined, 'sent'])
    expect(mocks.requests()[0].headers).toMatchObject({ 'x-old': '1' })
    expect(mocks.requests()[0].headers).not.toHaveProperty('x-new')
  })

  test('the next handler gets the changed headers, the same id and the body, also in another instance', async () => {
    let firstId
    setupMockServer(
      http.post('*', async ({ request, requestId }) =>
        HttpResponse.json([request.headers.get('x-new'), requestId === firstId, await request.text()]),
      ),
    )
    setupMockServer([
      changing(),
      http.post('*', async (info) => void ((firstId = info.requestId), await info.request.text())),
    ])
    expect(await sentTo(send, 'http://api.test', init)).toEqual(['2', true, 'sent'])
  })

  test('a handler answers with the status 999', async () => {
    setupMockServer(http.get('*', () => delay(1).then(() => new HttpResponse('odd', { status: 999 }))))
    expect(await send('http://api.test')).toMatchObject({ status: 999, body: 'odd' })
  })
})

const oldBypass = (request) => (request.headers.set('x-msw-intention', 'bypass'), request)

describe.each([bypass, oldBypass])('with the mark of %o', (mark) => {
  test.each([
    [{ onUnmatched: 'passthrough' }],
    [{ passthrough: ({ headers }) => headers.has('x-again') }],
    [{ passthrough: '127.0.0.1' }],
  ])('a request with a longer body is sent without the mark, under %o', async (options) => {
    const { url } = await startServer()
    const again = (request) => {
      const longer = new Request(request, { method: 'POST', body: 'much longer', cache: 'no-store' })
      longer.headers.set('x-again', '1')
      return fetch(mark(new Request(url, longer)))
    }
    setupMockServer(
      http.post('*', ({ request }) => again(request)),
      options,
    )
    const { headers, body } = await sentTo(CLIENTS.fetch, API, {
      method: 'POST',
      body: 'short',
      headers: { accept: 'a/b' },
    })
    expect([body, headers.accept, headers['x-msw-intention']]).toEqual(['much longer', 'a/b', undefined])
  })
})

test.each([
  { credentials: 'include', redirect: 'manual' },
  { cache: 'reload', keepalive: true, redirect: 'error', credentials: 'omit' },
])('a handler sees the settings %o', async (init) => {
  const pick = (request) => Object.fromEntries(Object.keys(init).map((name) => [name, request[name]]))
  const mocks = setupMockServer(http.get('*', ({ request }) => HttpResponse.json(pick(request))))
  expect(await (await fetch(API, init)).json()).toEqual(init)
  expect(await (await mocks.handle(new Request(API, init))).json()).toEqual(init)
})

test('a copy of a response keeps the status 999', async () => {
  setupMockServer(http.get('*', () => new HttpResponse('odd', { status: 999 })))
  expect((await fetch(API)).clone()).toMatchObject({ status: 999, ok: false })
})

test('an sse handler logs nothing', async () => {
  vi.stubGlobal('EventSource', class {})
  const group = vi.spyOn(console, 'groupCollapsed')
  onTestFinished(() => void (vi.unstubAllGlobals(), group.mockRestore()))
  setupMockServer(sse(`${API}/news`, ({ client }) => (client.send({ data: 'hello' }), client.close())))
  expect(await text(`${API}/news`, { headers: { accept: 'text/event-stream' } })).toMatch(/^data: ?hello\n\n$/)
  expect(group).not.toHaveBeenCalled()
})

test.each([
  () => new Response(gzipSync('packed'), { headers: { 'content-encoding': 'gzip' } }),
  () => new Response(null, { status: 303, headers: { location: '/next' } }),
])('a request that is answered after the close does not reach the server: %#', async (answer) => {
  const { url, seen } = await startServer()
  const mocks = setupMockServer([
    http.post('*', () => (mocks.close(), delay(20).then(answer))),
    http.get('*/next', () => HttpResponse.text('packed')),
  ])
  expect([await text(url, { method: 'POST', body: 'sent' }), seen]).toEqual(['packed', []])
})

test('a handler can return what it has fetched from a server that compresses', async () => {
  const { url } = await startServer((_, response) =>
    response.setHeader('content-encoding', 'gzip').end(gzipSync('real')),
  )
  setupMockServer(
    http.get('*', ({ request }) => fetch(bypass(request))),
    { onUnmatched: 'passthrough' },
  )
  expect(await text(url)).toBe('real')
})
