import fs from 'node:fs'
import { loadMocks, setupMockServer, type MockOptions } from 'mockweave'
import { expect, test, vi } from 'vitest'
import { folderWith, load } from '../support/project'
import { startServer } from '../support/server'

/** What becomes of a request to a real server that no mock answers. */
async function unmatched(options: (host: string) => MockOptions) {
  const { url, seen } = await startServer()
  const mocks = setupMockServer([], options(new URL(url).host))
  let status: number | undefined
  const send = async () => void (status = (await fetch(`${url}/v1/a`).catch(() => undefined))?.status)
  const failure = await mocks.isolate(send).catch((error) => error.message)
  return { status, failure, reached: seen.length > 0 }
}

const REACHED = { status: 200, reached: true }
const FAILED = { failure: expect.stringContaining('No mock matched'), reached: false }

test.each<[string, (host: string) => MockOptions, object]>([
  ['no option', () => ({}), FAILED],
  ['onUnmatched passthrough', () => ({ onUnmatched: 'passthrough' }), REACHED],
  [
    'onUnmatched function',
    () => ({ onUnmatched: () => new Response('', { status: 418 }) }),
    { status: 418, reached: false },
  ],
  ['a host name', () => ({ passthrough: '127.0.0.1' }), REACHED],
  ['a host and port', (host) => ({ passthrough: [host] }), REACHED],
  ['a host and path', (host) => ({ passthrough: `${host}/v1` }), REACHED],
  ['a URL prefix', (host) => ({ passthrough: `http://${host}/v1` }), REACHED],
  ['a regex', () => ({ passthrough: /\/v1\//g }), REACHED],
  ['a predicate', () => ({ passthrough: ({ method }) => method === 'GET' }), REACHED],
  [
    'rules that do not fit',
    (host) => ({ passthrough: [`${host}/v2`, `http://${host.slice(0, -1)}`, () => false] }),
    FAILED,
  ],
  [
    'an async predicate',
    () => ({ passthrough: (async () => false) as never }),
    { failure: expect.stringContaining('not a promise'), reached: false },
  ],
])('an unmatched request with %s', async (_, options, expected) => expect(await unmatched(options)).toEqual(expected))

test('onUnmatched warn reports, and stays off the network', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  expect(await unmatched(() => ({ onUnmatched: 'warn' }))).toEqual({ reached: false })
  expect(warn).toHaveBeenCalledWith(FAILED.failure)
  warn.mockRestore()
})

test('root, baseUrl and record find and place the files', async () => {
  const root = folderWith({ 'a.yml': 'request: GET /a', 'recorded.yml': 'mapping: [{ request: GET /b }]' })
  const mocks = await loadMocks('a.yml', { root, baseUrl: 'http://a.test/v1', record: 'recorded.yml' })
  const statuses = ['/v1/a', '/v1/b', '/a'].map(
    async (path) => (await mocks.handle(new Request(`http://a.test${path}`)))?.status,
  )
  expect(await Promise.all(statuses)).toEqual([200, 200, undefined])
})

test('seed is fixed unless it is given', async () => {
  const uuid = async (seed?: MockOptions['seed']) =>
    (await load('response: { body: "{{uuid}}" }', { seed })).text('GET /')
  expect(await uuid()).toBe(await uuid())
  expect(new Set(await Promise.all([uuid(), uuid(2), uuid('random'), uuid('random')])).size).toBe(4)
})

test('globals, extensions and wiremock reach the formats', async () => {
  const { text } = await load(
    {
      'mocks.yml': `include: stub.json
mapping:
  - { request: GET /g, steps: [{ kind: create-response, source: 'global-metadata:env' }] }
  - { request: GET /h, response: { json: ['{{twice 2}}', '{{epoch}}'] } }`,
      'stub.json': '{ "request": { "method": "GET", "url": "/w" }, "response": { "body": "{{request.path}}" } }',
    },
    {
      globals: { env: 'test' },
      extensions: { helpers: { twice: (n: number) => n * 2, epoch: () => new Date(0) } },
      wiremock: { globalTemplating: true },
    },
  )
  expect([await text('GET /g'), await text('GET /h'), await text('GET /w')]).toEqual([
    'test',
    '[4,"1970-01-01T00:00:00.000Z"]',
    '/w',
  ])
})

test('coverage writes to its folder', async () => {
  const { mocks, root, send } = await load('request: GET /a', { coverage: 'hits' })
  await send('GET /a')
  mocks.close()
  expect(fs.readdirSync(`${root}/hits`)).toHaveLength(1)
})

test.each([
  [{ baseURL: '/a' }, 'Did you mean "baseUrl"?'],
  [{ baseUrl: 'api.test' }, 'is no base URL'],
  [{ onUnmatched: false }, 'Expected one of: fail, warn, passthrough'],
  [{ seed: '1' }, 'seed must be a number'],
  [{ limits: { bodyByte: 1 } }, 'Did you mean "bodyBytes"?'],
  [{ limits: { bodyBytes: '1mb' } }, 'limits.bodyBytes must be a number'],
  [{ extensions: { helper: {} } }, 'Did you mean "helpers"?'],
  [{ passthrough: [undefined] }, 'passthrough takes hosts'],
])('refuses %j', (options, message) => expect(loadMocks([], options as MockOptions)).rejects.toThrow(message))
