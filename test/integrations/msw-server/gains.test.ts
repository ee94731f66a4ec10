import { http, HttpResponse, setupMockServer, ws } from 'mockweave'
import { setupServer } from 'mockweave/msw/node'
import { request, WebSocket } from 'undici'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket as WsSocket } from 'ws'
import { startServer } from '../../support/server'

// What the stand-in does beyond MSW's server, or otherwise on purpose.

const API = 'https://api.test'
const text = async (url) => (await fetch(url)).text()
const answer = (path, body) => http.get(path, () => HttpResponse.text(body))
const quiet = (level) => vi.spyOn(console, level).mockImplementation(() => {})

function listen(sources, options?) {
  const server = setupServer(...sources)
  server.listen(options)
  onTestFinished(server.close)
  return server
}

afterEach(() => void (vi.restoreAllMocks(), vi.unstubAllGlobals()))

test('mappings stand among the handlers, and resetHandlers resets their state and the journal', async () => {
  const file = { baseUrl: API, mapping: [{ request: 'GET /turn', responses: [{ body: '1' }, { body: '2' }] }] }
  const server = listen([answer(`${API}/a`, 'handler'), file])
  server.use({ request: 'GET /a', response: { body: 'override' } })
  expect([await text(`${API}/a`), await text(`${API}/turn`), await text(`${API}/turn`)]).toEqual(['override', '1', '2'])
  expect(server.mocks).toHaveReceived('GET /turn', { times: 2 })
  expect(server.listHandlers()).toHaveLength(1)
  server.resetHandlers()
  expect(server.mocks.requests()).toEqual([])
  expect([await text(`${API}/a`), await text(`${API}/turn`)]).toEqual(['handler', '1'])
})

test("undici's own request is intercepted", async () => {
  const { url, seen } = await startServer()
  listen([answer(url, 'mocked')])
  expect([await (await request(url)).body.text(), seen]).toEqual(['mocked', []])
})

test('the warning holds the near-miss report', async () => {
  const [{ url }, warn] = [await startServer(), quiet('warn')]
  listen([answer(`${url}/users/:id`, '')])
  await fetch(`${url}/user/1`)
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/✗ path +expected \/users\/:id, got \/user\/1/))
})

test('the report says why a relative path does not match', async () => {
  const [{ url }, warn] = [await startServer(), quiet('warn')]
  listen([answer('/users', '')])
  await fetch(`${url}/users`)
  expect(warn.mock.calls[0][0]).toContain('a relative path matches nothing where there is no page: write */users')
})

test.each(['error', (_, print) => print.error(), async (_, print) => (await Promise.resolve(), print.error())])(
  'a refused request reaches no server, and verify throws its report: %#',
  async (onUnhandledRequest) => {
    const { url, seen } = await startServer()
    quiet('error')
    const server = listen([], { onUnhandledRequest })
    await expect(server.boundary(() => fetch(url))()).rejects.toThrow('Cannot bypass a request')
    await expect(server.mocks.verify()).rejects.toThrow('No mock matched GET')
    expect(seen).toEqual([])
  },
)

test('listen refuses a slip that would let requests out', () => {
  expect(() => setupServer().listen({ onUnhandledFrame: 'error' })).toThrow('Write onUnhandledRequest')
  expect(() => setupServer().listen({ onUnhandledRequest: 'fail' })).toThrow('not "fail"')
})

test('a second listen changes the strategy', async () => {
  const { url } = await startServer()
  quiet('error')
  const server = listen([])
  server.listen({ onUnhandledRequest: 'error' })
  await expect(fetch(url)).rejects.toThrow('Cannot bypass')
  server.close()
  expect((await fetch(url)).status).toBe(200)
})

test('of two servers the newest is asked first, and only its strategy applies', async () => {
  const [{ url }, error] = [await startServer(), quiet('error')]
  listen([answer('*/a', 'old'), answer('*/b', 'old')], { onUnhandledRequest: 'error' })
  listen([answer('*/a', 'new')], { onUnhandledRequest: 'bypass' })
  expect([await text(`${url}/a`), await text(`${url}/b`), (await fetch(url)).status]).toEqual(['new', 'old', 200])
  expect(error).not.toHaveBeenCalled()
})

test('a later setupMockServer keeps its own rule for unmatched requests', async () => {
  const { url, seen } = await startServer()
  listen([], { onUnhandledRequest: 'bypass' })
  const mocks = setupMockServer()
  await fetch(url).catch(() => {})
  await expect(mocks.verify()).rejects.toThrow('No mock matched')
  expect(seen).toEqual([])
})

test('close ends a request that hangs', async () => {
  const server = listen([{ request: 'GET /slow', response: { delay: '1h', body: 'late' } }])
  const answering = text(`${API}/slow`)
  await server.mocks.waitForRequest('GET /slow')
  server.close()
  expect(await answering).toBe('late')
})

const talk = (Socket, url) =>
  new Promise((resolve) => {
    const [socket, seen] = [new Socket(url), [] as unknown[]]
    socket.onopen = () => socket.send('ping')
    socket.onmessage = ({ data }) => seen.push(data)
    socket.onclose = ({ code }) => resolve([...seen, code])
  })

test('a socket entry answers the global WebSocket', async () => {
  vi.stubGlobal('WebSocket', WebSocket)
  const messages = [{ receive: { body: 'ping' }, send: { body: 'pong' }, close: { code: 4000 } }]
  const server = listen([{ socket: '/live', open: { body: 'hello' }, messages }])
  expect(await talk(globalThis.WebSocket, 'wss://api.test/live')).toEqual(['hello', 'pong', 4000])
  expect(server.mocks.messages()).toMatchObject([{ body: 'ping' }])
})

test('a ws handler answers the package ws', async () => {
  listen([
    ws.link('wss://api.test').addEventListener('connection', ({ client }) => (client.send('hi'), client.close())),
  ])
  expect(await talk(WsSocket, 'wss://api.test')).toEqual(['hi', 1000])
})

test.each(['request:end', 'response:mocked'])(
  'a listener of %s that throws is logged, and the answer arrives',
  async (name) => {
    const error = quiet('error')
    listen([answer(API, 'ok')]).events.on(name, () => JSON.parse(''))
    expect(await text(API)).toBe('ok')
    expect(error).toHaveBeenCalledExactlyOnceWith(expect.any(SyntaxError))
  },
)
