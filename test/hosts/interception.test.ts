import http from 'node:http'
import { text } from 'node:stream/consumers'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { setupMockServer } from 'mockweave'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { folderWith } from '../support/project'
import { startServer } from '../support/server'

const API = 'https://api.test'
const echo = {
  request: 'ANY /echo',
  response: { json: { method: '{{method}}', body: '{{body}}', auth: '{{headers.authorization}}' } },
}
const redirect = (status: number, location: string) => ({
  request: 'ANY /from',
  response: { status, headers: { location } },
})

describe('fetch follows redirects as the standard says', () => {
  test.for([
    [301, 'POST', 'GET', ''],
    [302, 'POST', 'GET', ''],
    [302, 'PUT', 'PUT', 'sent'],
    [303, 'DELETE', 'GET', ''],
    [307, 'POST', 'POST', 'sent'],
    [308, 'PATCH', 'PATCH', 'sent'],
  ] as const)('a %i to %s leads to %s', async ([status, method, nextMethod, body]) => {
    setupMockServer([redirect(status, '/echo'), echo])
    const response = await fetch(`${API}/from`, {
      method,
      body: new Blob(['sent']),
      headers: { authorization: 'kept' },
    })
    expect(response.clone()).toMatchObject({ url: `${API}/echo`, redirected: true, statusText: 'OK' })
    expect(await response.json()).toEqual({ method: nextMethod, body, auth: 'kept' })
  })

  test('credentials do not go to another origin', async () => {
    setupMockServer([redirect(302, 'https://other.test/echo'), echo])
    expect(await (await fetch(`${API}/from`, { headers: { authorization: 'secret' } })).json()).toMatchObject({
      auth: null,
    })
  })

  test('manual shows the redirect, error refuses it, and a loop ends', async () => {
    const mocks = setupMockServer(redirect(302, '/from'))
    await expect(fetch(`${API}/from`)).rejects.toMatchObject({ cause: { message: 'redirect count exceeded' } })
    expect(mocks.requests()).toHaveLength(21)
    expect((await fetch(`${API}/from`, { redirect: 'manual' })).status).toBe(302)
    await expect(fetch(`${API}/from`, { redirect: 'error' })).rejects.toThrow('fetch failed')
  })

  test('a mock can redirect to a real server that is let through', async () => {
    const { url } = await startServer()
    setupMockServer(redirect(307, `${url}/real`), { passthrough: [url] })
    expect(await (await fetch(`${API}/from`, { method: 'POST', body: 'sent' })).json()).toMatchObject({
      url: '/real',
      body: 'sent',
    })
  })
})

describe('a request that passes through', () => {
  const post = (url: string) =>
    new Promise<string>((resolve) =>
      http.request(url, { method: 'POST' }, (response) => resolve(text(response))).end('sent'),
    )

  test.for([
    ['a mapping', [{ request: { method: 'POST', body: 'sent' }, response: { passthrough: true } }, {}]],
    ['the option passthrough', [[], { passthrough: '127.0.0.1' }]],
    ['onUnmatched', [[], { onUnmatched: 'passthrough' }]],
  ] as const)('by %s keeps its body', async ([, [source, options]]) => {
    const { url } = await startServer()
    setupMockServer(source, options)
    const init = () => ({ method: 'POST', body: new Blob(['sent']) })
    const answers = [
      await (await fetch(url, init())).text(),
      await (await fetch(new Request(url, init()))).text(),
      await post(url),
    ]
    expect(answers.map((answer) => JSON.parse(answer).body)).toEqual(['sent', 'sent', 'sent'])
  })
})

test('a proxy decodes gzip, and is not intercepted again', async () => {
  const { url, seen } = await startServer((_, response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('plain')),
  )
  setupMockServer({ request: 'GET /*', response: { proxy: `${url}/base` } })
  expect(await (await fetch(`${API}//other.test/a?b=1`)).text()).toBe('plain')
  expect(seen).toEqual(['GET /base//other.test/a?b=1'])
})

test('a data URL is left to fetch', async () => {
  setupMockServer([])
  expect(await (await fetch('data:text/plain,hello')).text()).toBe('hello')
})

test.for([
  ['br', brotliCompressSync],
  ['gzip', gzipSync],
] as const)('a request packed as %s is proxied and recorded as it was sent', async ([encoding, pack]) => {
  const arrived: unknown[] = []
  const { url } = await startServer(({ headers }, response, body) => {
    arrived.push([headers['content-encoding'], body])
    response.end()
  })
  vi.stubEnv('MOCKWEAVE_RECORD', '1')
  onTestFinished(() => void vi.unstubAllEnvs())
  const root = folderWith({})
  setupMockServer({ request: 'POST /proxied', response: { proxy: url } }, { root, record: `${root}/recorded.yml` })
  const body = pack('{"a":1}')
  for (const path of ['/proxied', '/recorded'])
    await fetch(url + path, { method: 'POST', body, headers: { 'content-encoding': encoding } })
  expect(arrived).toEqual([
    [encoding, body],
    [encoding, body],
  ])
})

test('a mapping sees the headers that fetch adds', async () => {
  setupMockServer({
    request: { path: '/', headers: { host: 'api.test', accept: { equals: '*/*' }, 'user-agent': 'node' } },
  })
  expect((await fetch(API)).status).toBe(200)
})

test('handle keeps the headers of a request as they were when it was given', async () => {
  const mocks = setupMockServer({ request: 'GET /' })
  const request = new Request(API)
  for (const attempt of ['1', '2']) {
    request.headers.set('x-attempt', attempt)
    await mocks.handle(request)
  }
  expect(mocks.requests().map(({ headers }) => headers['x-attempt'])).toEqual(['1', '2'])
})
