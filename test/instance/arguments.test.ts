import { http, HttpResponse, loadMocks, setupMockServer } from 'mockweave'
import { toHandlers } from 'mockweave/msw'
import { expect, onTestFinished, test, vi } from 'vitest'

const API = 'https://api.test'
const handler = http.get('/a', () => HttpResponse.text('handler'))
const text = async (path: string) => (await fetch(API + path)).text()

// As JavaScript calls them, with no types in the way.
const SLIPS: [call: (mocks) => unknown, hint: string][] = [
  [(mocks) => expect(mocks).toHaveReceived('GET /a', 2), 'write { times: 2 }'],
  [(mocks) => expect(mocks).toHaveReceived('GET /a', { json: {} }), 'in one pattern'],
  [(mocks) => expect(mocks).toHaveReceived('GET', '/a'), 'in one pattern'],
  [(mocks) => expect(mocks).toHaveReceived('GET /a', { times: '2' }), 'must be a number'],
  [(mocks) => expect(mocks).toHaveReceived('GET /a', { time: 2 }), 'Did you mean "times"?'],
  [(mocks) => expect(mocks).toHaveReceived('GET /a', { timeout: 9 }), 'waitForRequest'],
  [(mocks) => expect(mocks).toHaveReceived('GET /a', {}, { json: {} }), 'more arguments'],
  [(mocks) => expect(mocks).toHaveReceived(), "'ANY *'"],
  [(mocks) => expect(mocks).toHaveReceived(/\/b/), 'request: { path: /.../ }'],
  [(mocks) => expect(mocks).toHaveReceived({ path: '/a', query: new URLSearchParams('a=1') }), 'Object.fromEntries'],
  [(mocks) => expect(mocks).toHaveReceived({ url: '/a' }), 'Write "path"'],
  [(mocks) => mocks.requests('GET /a', { json: {} }), 'in one pattern'],
  [(mocks) => mocks.waitForRequest('GET /a', 500), 'write { timeout: 500 }'],
  [(mocks) => mocks.waitForRequest('GET /a', { times: 2 }), 'no option "times"'],
  [(mocks) => mocks.setState('user', 'Ada'), 'setState({ name: value })'],
  [(mocks) => mocks.setState({ seen: new Set([1]) }), 'the type Set'],
  [(mocks) => mocks.isolate({ state: {} }, () => {}), 'isolate(() => ...)'],
  [(mocks) => mocks.handle(`${API}/a`, { method: 'POST' }), 'new Request(url, init)'],
  [(mocks) => mocks.reset(handler), 'and then use(...)'],
  [(mocks) => mocks.use('GET /a', { json: {} }), "use({ request: 'GET /a', response"],
  [(mocks) => mocks.use({ request: 'GET /a', response: HttpResponse.json({}) }), 'response: { status, json }'],
  [(mocks) => mocks.use({ request: 'GET /a', response: { json: { id: () => 1 } } }), 'the type function'],
  [(mocks) => mocks.use({ request: 'GET /a', response: { json: Promise.resolve(1) } }), 'Await it first'],
  [(mocks) => mocks.use({ request: 'GET /a', response: { headers: new Headers({ a: '1' }) } }), 'Object.fromEntries'],
  [(mocks) => mocks.use({ request: 'GET /a', status: 404 }), 'response: { status: ... }'],
  [(mocks) => mocks.use({ url: '/a', response: {} }), 'request: GET /path'],
  [(mocks) => mocks.use(Promise.resolve([])), 'Await it first'],
  [(mocks) => mocks.use([], { baseUrl: API }), 'use takes no options'],
  [(mocks) => mocks.listen(), 'remove the call'],
  [(mocks) => mocks.resetHandlers(), 'mocks.reset()'],
  [(mocks) => mocks.events.on('request:start'), 'mocks.requests()'],
  [(mocks) => mocks.get('/a'), 'mocks.use({ request'],
  [(mocks) => toHandlers(mocks, mocks), 'once for each instance'],
  [() => setupMockServer(handler, handler), 'in a list'],
  [() => loadMocks([], {}, handler), 'in a list'],
  [() => setupMockServer({ onUnmatched: 'warn' }), 'It is an option'],
  [() => setupMockServer([], { onUnhandledRequest: 'error' }), 'Write onUnmatched'],
  [() => setupMockServer([], { redact: 'token' }), 'redact must be of the type list'],
  [() => setupMockServer([], { wiremock: { globalTemplate: true } }), 'Did you mean "globalTemplating"?'],
]

test.for(SLIPS.map(([call, hint]) => [String(call), call, hint] as const))('%s is refused', async ([, call, hint]) => {
  const mocks = setupMockServer({ request: 'GET /a' })
  await text('/a')
  await expect(async () => call(mocks)).rejects.toThrow(hint)
})

test('use takes several sources, the first in front', async () => {
  const mocks = setupMockServer()
  mocks.use(handler, { request: 'GET /*', response: { body: 'rest' } })
  expect([await text('/a'), await text('/b')]).toEqual(['handler', 'rest'])
})

test('its functions can still be given to forEach, map and hooks', async (context) => {
  const mocks = setupMockServer()
  ;[handler].forEach(mocks.use)
  expect(await text('/a')).toBe('handler')
  expect(['GET /a', 'GET /b'].map(mocks.requests).map(({ length }) => length)).toEqual([1, 0])
  mocks.reset(context)
  expect(mocks.requests()).toEqual([])
})

test('isolate waits for a request that is still being sent', async () => {
  const mocks = setupMockServer()
  const body = new FormData()
  body.set('file', new Blob([new Uint8Array(100_000)]))
  const slow = new ReadableStream({ start: (stream) => void setTimeout(() => stream.close(), 30) })
  for (const init of [{ body }, { body: slow, duplex: 'half' }, {}]) {
    const send = () => void fetch(`${API}/none`, { method: 'POST', ...init }).catch(() => {})
    await expect(mocks.isolate(send)).rejects.toThrow('No mock matched POST')
  }
})

test("isolate waits for a request that Node's fetch is slow to write", async () => {
  const mocks = setupMockServer()
  const dispatch = (...args) =>
    setTimeout(() => globalThis[Symbol.for('undici.globalDispatcher.1')].dispatch(...args), 50)
  const send = () => void fetch(`${API}/none`, { dispatcher: { dispatch } }).catch(() => {})
  await expect(mocks.isolate(send)).rejects.toThrow('No mock matched GET')
})

test('a handler with once answers once in each test and each isolate', async () => {
  const once = http.get('/a', () => HttpResponse.text('once'), { once: true })
  const mocks = setupMockServer([once, { request: 'GET /a', response: { body: 'later' } }])
  const twice = async () => [await text('/a'), await text('/a')]
  expect(await text('/a')).toBe('once')
  await mocks.isolate(() => fetch(`${API}/a`, { method: 'GET' }))
  expect(await Promise.all([mocks.isolate(twice), mocks.isolate(twice)])).toEqual(Array(2).fill(['once', 'later']))
  expect(await text('/a')).toBe('later')
  mocks.reset()
  expect(await twice()).toEqual(['once', 'later'])
})

test('a journal that has overflowed says so', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const mocks = setupMockServer({ request: 'GET /*' }, { limits: { journalEntries: 2 } })
  for (const path of ['/a', '/b', '/c']) await text(path)
  const note = 'it holds the last 2 of 3 requests'

  expect(mocks).toHaveReceived('GET /c')
  expect(warn).not.toHaveBeenCalled()
  expect(mocks).not.toHaveReceived('GET /a')
  expect(warn).toHaveBeenCalledWith(expect.stringContaining(note))
  expect(() => expect(mocks).toHaveReceived('GET /a')).toThrow(note)
  await expect(mocks.waitForRequest('GET /a', { timeout: 1 })).rejects.toThrow(note)
})
