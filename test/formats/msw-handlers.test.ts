import { graphql, http, HttpResponse, loadMocks, setupMockServer } from 'mockweave'
import { bypass, ws } from 'msw'
import { expect, test } from 'vitest'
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

test('a WebSocket handler is refused by name', async () => {
  const handler = ws.link('wss://api.test').addEventListener('connection', () => {})
  await expect(loadMocks(handler)).rejects.toThrow("MSW's WebSocket handlers are no source")
})
