import { gzipSync } from 'node:zlib'
import { MockError, setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'
import { folderWith, load } from '../../support/project'
import { startServer } from '../../support/server'
import { answer, ask, pipeline, set, show } from './pipeline'

const relay = show('response-payload:text')
const call = (port: number, steps: unknown[] = [relay], more = {}) => ({
  'http-call': { host: '127.0.0.1', port, steps, ...more },
})

test.each(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'])('passes on %s', async (method) => {
  const bodies: string[] = []
  const server = await startServer((_, response, body) => {
    bodies.push(String(body))
    response.writeHead(202).end()
  })
  const { send } = await pipeline([call(server.port)])
  const body = /GET|HEAD/.test(method) ? undefined : 'é'
  expect((await send(`${method} /a%20b%3F?q=1&q=%26`, { body }))!.status).toBe(202)
  expect([server.seen, bodies]).toEqual([[`${method} /a%20b%3F?q=1&q=%26`], [body ?? '']])
})

test('sends credentials, headers and cookies', async () => {
  const { port } = await startServer()
  const { json } = await pipeline([
    set('request-cookies:b', '2'),
    call(port, [relay], { username: 'jo', password: 'p:w' }),
  ])
  const { headers } = await json('GET /', { headers: { 'x-a': '1', cookie: 'a=1', authorization: 'Bearer old' } })
  expect(headers).toMatchObject({
    authorization: `Basic ${btoa('jo:p:w')}`,
    cookie: 'a=1; b=2',
    host: `127.0.0.1:${port}`,
    'x-a': '1',
  })
})

test('an isolated sequence makes a request of its own', async () => {
  const { port } = await startServer((request, response, body) =>
    response.end(`${request.url} ${request.headers['x-a']} ${request.headers['content-type']} ${body.toString('hex')}`),
  )
  const steps = [
    set('request-metadata:method', 'PUT'),
    set('request-metadata:content-type', 'text/plain'),
    set('request-metadata:character-encoding', 'ISO-8859-1'),
    set('request-payload:text', 'é'),
    call(port),
  ]
  const { text } = await pipeline([{ sequence: { isolate: true, steps } }])
  expect(await text('GET /a?b', { headers: { 'x-a': '1' } })).toBe('/ undefined text/plain;charset=ISO-8859-1 e9')
})

test('unpacks gzip, and keeps binary bodies in both directions', async () => {
  const { port } = await startServer((_, response, body) =>
    response.writeHead(200, { 'content-encoding': 'gzip', 'content-type': 'image/png' }).end(gzipSync(body)),
  )
  const body = Uint8Array.from({ length: 256 }, (_, index) => 255 - index)
  const response = (await (await pipeline([call(port)])).send('POST /', { body }))!
  expect(response.headers.has('content-encoding')).toBe(false)
  expect(new Uint8Array(await response.arrayBuffer())).toEqual(body)
})

test('its steps see the answer as on the JVM', async () => {
  const { port } = await startServer((_, response) =>
    response.writeHead(201, { 'set-cookie': 'a=1; Expires=Mon, 02 Jan 2040 03:04:05 GMT' }).end(),
  )
  expect(await answer([call(port, [show('response-cookies:a')])])).toContain('expiryDate=2040-01-02T03:04:05.000Z;')
  expect(await answer([call(port, [ask({ source: 'response-payload:text', exists: false })])])).toBe('yes')
  const status = set('x', undefined, { source: 'response-metadata:status-code', processor: 'json-print-processor' })
  expect(await answer([call(port, [status]), show('x')])).toBe('"201"')
})

test('a relayed answer keeps its redirect and cookies, and its headers can be replaced', async () => {
  const headers = { location: '/next', 'content-type': 'text/html', 'set-cookie': ['a=; Max-Age=0', 'b=2; Path=/'] }
  const { port } = await startServer((_, response) => response.writeHead(302, headers).end('moved'))
  const { send } = await pipeline([call(port, [set('response-headers:Content-Type', 'text/csv'), relay])])
  const response = (await send('GET /'))!
  expect([response.status, response.headers.get('location')]).toEqual([302, '/next'])
  expect(response.headers.get('content-type')).toBe('text/csv')
  expect(response.headers.getSetCookie()).toEqual([expect.stringMatching(/^a=; Expires=/), 'b=2; Path=/'])
})

test('a refused connection is a MockError that names the step', async () => {
  const { port, stop } = await startServer()
  await stop()
  const error = await answer([call(port, [], { id: 'billing' })]).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(MockError)
  expect(error.message).toMatch(
    /config.yml:\d+ +http-call "billing" failed: GET http:\/\/127.0.0.1:\d+\/: .*ECONNREFUSED/,
  )
})

test('other mocks are asked before the network', async () => {
  const server = await startServer((_, response) => response.end('real'))
  const mapping = [
    { request: 'GET /:any', steps: [call(server.port)] },
    { request: `GET ${server.url}/mocked`, response: { body: 'mock' } },
  ]
  const { text } = await load(JSON.stringify({ mapping }))
  expect([await text('GET /mocked'), await text('GET /other')]).toEqual(['mock', 'real'])
  expect(server.seen).toEqual(['GET /other'])
})

test('it is not intercepted again', async () => {
  const server = await startServer((_, response) => response.end('real'))
  const root = folderWith({ 'config.json': JSON.stringify(call(server.port)) })
  const mocks = setupMockServer(`${root}/config.json`)
  expect(await (await fetch(`${server.url}/a`)).text()).toBe('real')
  expect(server.seen).toEqual(['GET /a'])
  expect(mocks.requests()).toHaveLength(1)
})
