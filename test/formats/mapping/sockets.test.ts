import { on, once } from 'node:events'
import http from 'node:http'
import { setupMockServer } from 'mockweave'
import { describe, expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { loadError } from '../../support/project'
import { freePort, startServer } from '../../support/server'

// It leads to loopback, where nothing listens.
const lookup = (_, { all }, done) =>
  all ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(null, '127.0.0.1', 4)

function connect(path: string, protocols: string[] = []) {
  const socket = new WebSocket(`wss://api.test${path}`, protocols, { lookup })
  const messages = on(socket, 'message')
  const next = async () => String((await messages.next()).value[0])
  return { socket, next, opened: once(socket, 'open') }
}

test('when, set and times work on messages, and a baseUrl with https covers wss', async () => {
  const mocks = setupMockServer({
    baseUrl: 'https://api.test/v1',
    mapping: [
      { request: 'GET /live', response: { body: 'history' } },
      {
        socket: '/live',
        messages: [
          { receive: { body: 'login' }, times: 1, set: { user: 'Ada' }, send: { body: 'welcome', delay: 20 } },
          { when: { user: 'Ada' }, send: { body: '{{state.user}}: {{body}}' } },
        ],
      },
    ],
  })
  const { socket, next, opened } = connect('/v1/live')
  await opened
  for (const text of ['login', 'login']) socket.send(text)
  expect([await next(), await next()]).toEqual(['welcome', 'Ada: login'])
  expect(mocks.requests()).toMatchObject([{ url: 'wss://api.test/v1/live', status: 101 }])
  expect(await (await fetch('https://api.test/v1/live')).text()).toBe('history')
})

test('an unmatched message or connection fails the test, and says what came closest', async () => {
  const mocks = setupMockServer({
    socket: '/live',
    protocol: 'v2',
    messages: [{ receive: { json: { type: 'ping' } } }],
  })
  const sending = mocks.isolate(async () => {
    const { socket, opened } = connect('/live', ['v1', 'v2'])
    await opened
    socket.send(`{"type":"pong","over":"${socket.protocol}"}`)
  })
  await expect(sending).rejects.toThrow(
    /^No mock matched the message {"type":"pong","over":"v2"} on wss:\/\/api.test\/live\n[^]*✗ json.type +expected "ping", got "pong"$/,
  )
  await expect(mocks.isolate(() => connect('/live', ['v1']).opened)).rejects.toThrow(
    'protocol   expected "v2", got "v1"',
  )
})

test('with a socket entry, loopback is no way out', async () => {
  const { url, seen } = await startServer()
  const mocks = setupMockServer({ socket: '/live' })
  await expect(mocks.isolate(() => once(new WebSocket(`${url}/other`), 'open'))).rejects.toThrow('No mock matched')
  expect(seen).toEqual([])
})

test('send reaches the sockets that match, messages lists by socket or content, and a reset closes all', async () => {
  const mocks = setupMockServer({ socket: '/chat/:room', messages: [{}] })
  await expect(mocks.send('/chat/1', { body: 'a' })).rejects.toThrow('None is open')
  const [one, two] = [connect('/chat/1'), connect('/chat/2')]
  await Promise.all([one.opened, two.opened])
  await mocks.send('/chat/2', { json: '{{as it is}}' })
  await mocks.send('/chat/*', { body: 'all' })
  expect([await one.next(), await two.next()]).toEqual(['all', '"{{as it is}}"'])
  await expect(mocks.send('/chat/3', { body: 'a' })).rejects.toThrow('Open now:\n  GET wss://api.test/chat/1')
  await expect(mocks.send('/chat/1', 'a')).rejects.toThrow('Write { body: text }')

  one.socket.send('{"n":1}')
  two.socket.send(Buffer.of(255))
  await vi.waitFor(() => expect(mocks.messages()).toHaveLength(2))
  expect(mocks.messages({ json: { n: 1 } })).toMatchObject([
    { url: 'wss://api.test/chat/1', body: '{"n":1}', json: { n: 1 } },
  ])
  expect([...mocks.messages('/chat/2')[0].bytes]).toEqual([255])

  mocks.reset()
  expect((await Promise.all([one, two].map(({ socket }) => once(socket, 'close')))).map(([code]) => code)).toEqual([
    1000, 1000,
  ])
  expect(mocks.messages()).toEqual([])
})

test('a held stream ends with its client, or at a reset', async () => {
  const mocks = setupMockServer({
    request: 'POST /a',
    response: { events: [{ comment: 'a\nb', retry: '1s' }], end: 'hold' },
  })
  const open = () => fetch('https://api.test/a', { method: 'POST' })
  await (await open()).body.cancel()
  await expect(mocks.send('/a', { body: 'x' })).rejects.toThrow('None is open')
  const response = await open()
  await mocks.send('/a', { event: 'e', id: 2, body: 'two\nlines' })
  mocks.reset()
  expect(await response.text()).toBe(': a\n: b\nretry: 1000\n\nid: 2\nevent: e\ndata: two\ndata: lines\n\n')
})

describe('a fault gives what a real client gives', () => {
  const factsOf = ({ name, code, syscall, errno, message }) => ({ name, code, syscall, errno, message })
  const errorsAt = async (url: string) => [
    await fetch(url)
      .then((response) => response.text())
      .catch(({ message, cause }) => [message, cause.code]),
    await new Promise((resolve) =>
      http.get(url, (response) => response.resume().on('error', resolve)).on('error', resolve),
    ).then(factsOf),
  ]
  const REAL = {
    'connection-refused': async () => `http://127.0.0.1:${await freePort()}`,
    'connection-reset': async () => (await startServer(({ socket }) => socket.resetAndDestroy())).url,
    cut: async () => (await startServer((_, response) => response.write('a', () => response.destroy()))).url,
  }

  test.for(Object.keys(REAL))('%s', async (fault) => {
    const url = await REAL[fault]()
    const expected = await errorsAt(url)
    setupMockServer({ response: fault === 'cut' ? { chunks: [{ body: 'a' }], end: 'cut' } : { fault } })
    expect(await errorsAt(url)).toEqual(expected)
  })

  // No loopback server can cause these.
  test.for([
    ['timeout', 'UND_ERR_CONNECT_TIMEOUT', 'ETIMEDOUT'],
    ['dns', 'ENOTFOUND', 'ENOTFOUND'],
  ] as const)('%s', async ([fault, underFetch, code]) => {
    const { url } = await startServer()
    setupMockServer({ response: { fault } })
    expect(await errorsAt(url)).toMatchObject([['fetch failed', underFetch], { code }])
  })
})

test.for([
  ['socket: /a\nopen: [hello]', 'Write { body: text }'],
  ['socket: /a\nmessages: [{ receive: { path: /b } }]', 'Unknown key "path"'],
  ['socket: /a\nclose: { code: 2000 }', 'cannot close with the code 2000'],
  ['socket: /a\nresponse: {}', 'Unknown key "response"'],
  ['request: GET /a\nresponse: { body: a, end: cut }', '"end" is for a stream'],
  ['request: GET /a\nresponse: { chunks: [{ json: 1, body: a }] }', 'cannot both be given'],
])('%j does not load', async ([text, message]) => {
  expect(await loadError(text)).toContain(message)
})

test('an override can refuse a socket, and no other mapping of its path does', async () => {
  const mocks = setupMockServer([
    { mapping: [{ request: 'GET /live', response: { status: 426 } }, { socket: '/live' }] },
  ])
  mocks.use({ request: 'GET /live', response: { json: 'for polling' } })
  await connect('/live').opened
  mocks.use({ request: 'GET /live', times: 1, response: { status: 503 } })
  await expect(connect('/live').opened).rejects.toThrow('503')
  await connect('/live').opened
  expect(mocks.requests().map(({ status }) => status)).toEqual([101, 503, 101])
})
