import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import net, { type AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import tls from 'node:tls'
import { http as msw, setupMockServer } from 'mockweave'
import * as undici from 'undici'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { requestThenUpgrade } from '../support/raw-client'
import { startServer } from '../support/server'

// A name that is not loopback's, and yet leads there: a leak shows as a hit.
const lookup = (_, { all }, done) =>
  all ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(null, '127.0.0.1', 4)
const savedFetch = fetch
const savedGet = http.get

const bodyOf = async (request: http.ClientRequest) => text((await once(request, 'response'))[0])

async function listen(server: net.Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return (server.address() as AddressInfo).port
}

async function startHttp2Server() {
  const seen: string[] = []
  const port = await listen(http2.createServer(({ url }, response) => (seen.push(`GET ${url}`), response.end('real'))))
  return { port, seen }
}

/** Answers `real` to a request, and to a WebSocket. */
async function startHttp1Server() {
  const started = await startServer((_, response) => response.end('real'))
  new WebSocketServer({ server: started.server }).on('connection', (socket, { url }) => {
    started.seen.push(`GET ${url}`)
    socket.on('message', (message) => socket.send(`re${message}`))
  })
  return started
}

const viaAgent = (send) => (url: string) => {
  const dispatcher = new undici.Agent({ connect: { lookup } })
  return send(url, dispatcher).finally(() => dispatcher.destroy())
}

const NEW_CLIENTS: Record<string, [typeof startHttp2Server, (url: string) => Promise<string>]> = {
  undici: [
    startHttp1Server,
    viaAgent(async (url, dispatcher) => (await undici.request(url, { dispatcher })).body.text()),
  ],
  'a saved fetch': [
    startHttp1Server,
    viaAgent(async (url, dispatcher) => (await savedFetch(url, { dispatcher } as object)).text()),
  ],
  'node:http2': [
    startHttp2Server,
    (url) => {
      const session = http2.connect(url, { lookup })
      return text(session.request({ ':path': new URL(url).pathname })).finally(() => session.destroy())
    },
  ],
  'a WebSocket': [
    startHttp1Server,
    async (url) => {
      const socket = new WebSocket(url, { lookup })
      await once(socket, 'open')
      socket.send('al')
      const [message] = await once(socket, 'message')
      socket.terminate()
      return String(message)
    },
  ],
}

describe.for(Object.keys(NEW_CLIENTS))('what no mock matches, from %s', (name) => {
  const [start, send] = NEW_CLIENTS[name]

  test.for(['GET /other', { path: '/own', query: { never: 'sent' } }])(
    'goes to loopback, beside %j',
    async (request) => {
      const { port } = await start()
      const mocks = setupMockServer({ request })
      expect(await send(`http://127.0.0.1:${port}/own`)).toBe('real')
      expect(mocks.requests()).toEqual([])
    },
  )

  test('fails the test anywhere else', async () => {
    const { port, seen } = await start()
    const mocks = setupMockServer({ request: 'GET /other' })
    await expect(mocks.isolate(() => send(`http://api.test:${port}/own`).catch(() => {}))).rejects.toThrow(
      /No mock matched GET (http|ws):\/\/api.test:\d+\/own/,
    )
    expect(seen).toEqual([])
  })

  test('can be let through', async () => {
    const { port } = await start()
    setupMockServer([], { onUnmatched: 'passthrough' })
    expect(await send(`http://api.test:${port}/own`)).toBe('real')
  })
})

test.for([
  ['a mapping', (url) => ({ request: `GET ${url}` })],
  ['a handler', (url) => msw.get(url, () => new Response())],
] as const)('going to a loopback origin that %s names is warned of, once', async ([, mockOf]) => {
  const { url } = await startHttp1Server()
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  setupMockServer(mockOf(`${url}/users`))
  for (const path of ['/user', '/usres']) await (await savedFetch(url + path)).text()
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining(`No mock matched GET ${url}/user, which went to the real`)],
  ])
})

test('a saved http.get is as strict on loopback as any other, also on a connection from before', async () => {
  const { url, seen } = await startHttp1Server()
  const agent = new http.Agent({ keepAlive: true })
  expect(await bodyOf(savedGet(`${url}/before`, { agent }))).toBe('real')
  const mocks = setupMockServer([])
  await expect(mocks.isolate(() => bodyOf(savedGet(`${url}/after`, { agent })))).rejects.toThrow('No mock matched')
  expect(seen).toEqual(['GET /before'])
})

test.for([
  ['fetch', (url: string) => fetch(url)],
  ['a saved fetch', savedFetch],
] as const)('a redirect from a real server leads %s to a mock', async ([, send]) => {
  const target = await startHttp1Server()
  const { url } = await startServer((_, response) => response.writeHead(302, { location: `${target.url}/a` }).end())
  setupMockServer({ request: 'GET /a', response: { body: 'mock' } }, { passthrough: url })
  expect(await (await send(url)).text()).toBe('mock')
  expect(target.seen).toEqual([])
})

test('a protocol in which the server speaks first is left alone', async () => {
  const port = await listen(net.createServer((socket) => socket.write('220 ready\r\n', () => socket.pipe(socket))))
  const mocks = setupMockServer({ request: 'ANY /*' })
  const socket = net.connect(port, '127.0.0.1')
  expect(String(await once(socket, 'data'))).toBe('220 ready\r\n')
  socket.write('HELO me\r\n')
  expect(String(await once(socket, 'data'))).toBe('HELO me\r\n')
  // From here on nothing of ours is in its way, whatever it carries.
  expect(Object.hasOwn(socket, '_write')).toBe(false)
  expect(await text(socket.end('GET / HTTP/1.1\r\n\r\n'))).toBe('GET / HTTP/1.1\r\n\r\n')
  expect(mocks.requests()).toEqual([])
})

test('isolate follows a request onto a connection that another has opened', async () => {
  const mocks = setupMockServer({ request: 'GET /me', response: { body: '{{state.name}}' } })
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 })
  const askAs = (name: string) =>
    mocks.isolate(() => {
      mocks.setState({ name })
      return bodyOf(http.get('http://api.test/me', { agent, lookup }))
    })
  expect(await Promise.all(['Ada', 'Bo', 'Cy'].map(askAs))).toEqual(['Ada', 'Bo', 'Cy'])
})

test('after close, Node has its own functions back, and a pool reaches the real server', async () => {
  const { url } = await startHttp1Server()
  const functions = () => [fetch, tls.connect, net.Socket.prototype.connect, http.ClientRequest.prototype.onSocket]
  const before = functions()
  const agent = new http.Agent({ keepAlive: true })
  const ask = async () => [await bodyOf(http.get(url, { agent })), await (await undici.request(url)).body.text()]

  const mocks = setupMockServer({ request: 'GET /', response: { body: 'mock' } })
  expect(functions().filter((current) => before.includes(current))).toEqual([])
  expect(await ask()).toEqual(['mock', 'mock'])
  mocks.close()
  expect(functions()).toEqual(before)
  expect(await ask()).toEqual(['real', 'real'])
})

test("requests in an agent's queue stay mocked when the mocks close", async () => {
  const { port, seen } = await startHttp1Server()
  const mocks = setupMockServer({ request: 'GET /', response: { body: 'mock' } })
  const agent = new http.Agent({ maxSockets: 1 })
  const answers = [1, 2, 3].map(() => bodyOf(http.get(`http://api.test:${port}`, { agent, lookup })))
  mocks.close()
  expect([await Promise.all(answers), seen]).toEqual([['mock', 'mock', 'mock'], []])
})

test('undici is answered when the mocks close while it connects', async () => {
  const { url } = await startHttp1Server()
  const mocks = setupMockServer({ request: 'GET /', response: { body: 'mock' } })
  const answering = undici.request(url)
  mocks.close()
  expect(await (await answering).body.text()).toBe('mock')
})

test('a fetch that passes through takes no other request with it', async () => {
  const { url, seen } = await startHttp1Server()
  setupMockServer(
    { request: 'GET /', response: { body: 'mock' } },
    { passthrough: ({ headers }) => headers.has('x-real') },
  )
  const answers = [
    bodyOf(http.get(url)),
    fetch(url, { headers: { 'x-real': '1' } }).then((response) => response.text()),
  ]
  expect([await Promise.all(answers), seen]).toEqual([['mock', 'real'], ['GET /']])
})

test('pipelined requests pass through over the one connection that they have', async () => {
  const { port } = await startHttp1Server()
  setupMockServer([], { onUnmatched: 'passthrough' })
  const socket = net.connect({ host: 'api.test', port, lookup })
  socket.write('GET /a HTTP/1.1\r\nHost: a\r\n\r\nGET /b HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n')
  expect((await text(socket)).match(/real/g)).toHaveLength(2)
})

test("a mock for any origin leaves an HTTP/2 session with the test's own server as it is", async () => {
  const server = http2.createServer((_, response) => response.stream.close(http2.constants.NGHTTP2_REFUSED_STREAM))
  server.on('stream', (stream) => stream.on('error', () => {}))
  const port = await listen(server)
  setupMockServer({ request: 'GET /users', response: { body: 'mock' } })
  const session = http2.connect(`http://127.0.0.1:${port}`)
  onTestFinished(() => session.destroy())
  await expect(text(session.request({ ':path': '/own' }))).rejects.toThrow('NGHTTP2_REFUSED_STREAM')
  expect(await text(session.request({ ':path': '/users' }))).toBe('mock')
})

test('a server that speaks first is heard through the tunnel of a proxy', async () => {
  const { server, port } = await startHttp1Server()
  server.on('connect', (_, socket) => socket.end('HTTP/1.1 200 OK\r\n\r\n220 ready'))
  setupMockServer({ request: 'GET /users' })
  const request = http.request({ host: '127.0.0.1', port, method: 'CONNECT', path: 'mail.test:25' })
  const [, socket] = await once(request.end(), 'connect')
  expect(await text(socket)).toBe('220 ready')
})

describe("what waits in the queue of undici's Pool when its test ends", () => {
  const POST = { request: 'POST /a', response: { body: 'mock', delay: 10 } }
  const sendThree = (url) => {
    const pool = new undici.Pool(url, { connections: 1 })
    onTestFinished(() => pool.destroy())
    const options = { method: 'POST', path: '/a', body: 'sent' }
    return Promise.all([1, 2, 3].map(async () => (await pool.request(options)).body.text()))
  }

  test('is answered by mocks that have closed, which then let go', async () => {
    const { url, seen } = await startHttp1Server()
    const { connect } = net.Socket.prototype
    const mocks = setupMockServer(POST)
    const answers = sendThree(url)
    mocks.close()
    expect([await answers, seen]).toEqual([['mock', 'mock', 'mock'], []])
    await vi.waitFor(() => expect(net.Socket.prototype.connect).toBe(connect))
  })

  test("is answered by that test's overrides", async () => {
    const { url, seen } = await startHttp1Server()
    const mocks = setupMockServer()
    mocks.use(POST)
    const answers = sendThree(url)
    mocks.endTest()
    expect([await answers, seen, mocks.requests()]).toEqual([['mock', 'mock', 'mock'], [], []])
  })
})

test('concurrent tests that share a Pool get their own answers', async () => {
  const pool = new undici.Pool((await startHttp1Server()).url, { connections: 1 })
  onTestFinished(() => pool.destroy())
  const mocks = setupMockServer()
  const ask = (body) =>
    mocks.isolate(async () => {
      mocks.use({ request: 'GET /a', response: { body } })
      return (await pool.request({ method: 'GET', path: '/a' })).body.text()
    })
  expect(await Promise.all(['a', 'b', 'c'].map(ask))).toEqual(['a', 'b', 'c'])
})

describe("the global fetch, where it is left to Node's,", () => {
  const UNUSUAL = { cache: 'no-store' } as const

  test.for([
    ['an unusual request', '/none', UNUSUAL],
    ['a redirect', '/moved', {}],
  ] as const)('gains no way to loopback by %s', async ([, path, init]) => {
    const { url, seen } = await startHttp1Server()
    const mocks = setupMockServer({ request: 'GET /moved', response: { status: 302, headers: { location: '/none' } } })
    await expect(fetch(url + path, init)).rejects.toThrow(`fetch failed: No mock matched GET ${url}/none`)
    await expect(mocks.verify()).rejects.toThrow('No mock matched')
    expect(seen).toEqual([])
  })

  test('is answered by mocks that close at once', async () => {
    const { url, seen } = await startHttp1Server()
    const mocks = setupMockServer({ request: 'GET /a', response: { body: 'mock' } })
    const fetching = fetch(`${url}/a`, UNUSUAL)
    mocks.close()
    expect([await (await fetching).text(), seen]).toEqual(['mock', []])
  })
})

test('a request and an upgrade in one write are answered in turn', async () => {
  const { port, seen } = await startHttp1Server()
  setupMockServer([{ request: 'GET /x', response: { body: 'first', delay: 5 } }, { socket: '/live' }])
  expect(await requestThenUpgrade(port)).toMatch(/^HTTP\/1.1 200[^]*firstHTTP\/1.1 101/)
  expect(seen).toEqual([])
})

test('a POST that offers an upgrade can pass through and get it', async () => {
  const { server, url } = await startServer()
  server.on(
    'upgrade',
    (_, socket) =>
      socket.write('HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n') &&
      socket.on('data', (data) => String(data).endsWith('ping') && socket.end('pong')),
  )
  setupMockServer({ request: 'POST /attach', response: { passthrough: true } })
  const request = http.request(`${url}/attach`, { method: 'POST', headers: { connection: 'Upgrade', upgrade: 'tcp' } })
  const [, socket] = await once(request.end('{}'), 'upgrade')
  socket.write('ping')
  expect(await text(socket)).toBe('pong')
})
