import { once } from 'node:events'
import http from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, onTestFinished, test } from 'vitest'
import { requestThenUpgrade } from '../../support/raw-client'
import { startServer } from '../../support/server'
import { cliIn } from './cli'

const MOCKS = `baseUrl: https://api.test
mapping:
  - { request: { method: [GET, HEAD], path: /a }, response: { body: one, headers: { set-cookie: [a=1, b=2] } } }
  - { request: POST /echo, response: { body: '{{body}}' } }
  - { request: GET /events, response: { events: [{ data: first }, { data: late, delay: 600s }] } }
  - { request: GET /hang, response: { fault: hang } }
  - { request: GET /drop, response: { fault: network-error } }
  - { request: GET /broken, response: { content: '<% missing() %>' } }
`
const serve = (flags = '') => cliIn({ 'mocks.yml': MOCKS }).serve(`serve mocks.yml -p 0 ${flags}`.trim())
const textAt = async (url, init?) => (await fetch(url, init)).text()

test('serves /hello-world on loopback without a file, and stops cleanly', async () => {
  const { url, stop } = await cliIn().serve('-p 0')
  expect(url).toContain('127.0.0.1')
  expect(await textAt(`${url}/hello-world`)).toBe('Hello World!')
  expect(await stop()).toEqual([0, null])
})

test.each(['-p 0 -f mocks.yml -ff YAML -r 5 -d', '--port 0 --file mocks.yml --file-format yaml --reload 5 --debug'])(
  "takes Mockingbird's %s",
  async (line) => {
    const { url, prints } = await cliIn({ 'mocks.yml': MOCKS }).serve(line)
    expect(await textAt(`${url}/a`)).toBe('one')
    await prints(/GET .*\/a.*mocks\.yml:3/)
  },
)

test('keeps a connection alive across GET, HEAD, POST and a miss', async () => {
  const { url } = await serve()
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 })
  onTestFinished(() => agent.destroy())
  const sockets = new Set()
  const send = async (method, path, body?) => {
    const [response] = await once(http.request(url + path, { method, agent }).end(body), 'response')
    sockets.add(response.socket)
    return [response.statusCode, await text(response), response.headers['set-cookie']]
  }
  expect(await send('GET', '/a')).toEqual([200, 'one', ['a=1', 'b=2']])
  expect(await send('HEAD', '/a')).toEqual([200, '', ['a=1', 'b=2']])
  expect((await send('POST', '/nothing', 'unread'))[0]).toBe(404)
  expect(await send('POST', '/echo', 'é')).toEqual([200, 'é', undefined])
  expect(sockets.size).toBe(1)
})

test('streams events, and outlives clients that leave', async () => {
  const { url } = await serve()
  const hanging = http.get(`${url}/hang`).on('error', () => {})
  const halfSent = http
    .request(`${url}/echo`, { method: 'POST', headers: { 'content-length': 9 } })
    .on('error', () => {})
  halfSent.write('half')
  const reader = (await fetch(`${url}/events`)).body.getReader()
  expect(String(Buffer.from((await reader.read()).value))).toBe('data: first\n\n')
  await reader.cancel()
  for (const request of [hanging, halfSent]) request.destroy()
  await expect(fetch(`${url}/drop`)).rejects.toThrow('fetch failed')
  expect(await textAt(`${url}/a`)).toBe('one')
})

test('reports a miss as 404, a failed mock as 500 and too long a body as 413', async () => {
  const { url, prints } = await serve('--limit bodyBytes=1000')
  const [miss, failure] = [await fetch(`${url}/echo`), await fetch(`${url}/broken`)]
  expect([miss.status, await miss.text()]).toEqual([404, expect.stringContaining('mocks.yml:4')])
  expect([failure.status, await failure.text()]).toEqual([500, expect.stringContaining('mocks.yml:8')])
  expect((await fetch(`${url}/echo`, { method: 'POST', body: 'x'.repeat(2000) })).status).toBe(413)
  await prints(/mocks\.yml:8/)
})

test('lets other origins in only with --cors', async () => {
  const [open, closed] = await Promise.all([serve('--cors'), serve()])
  const origin = 'http://app.test'
  const headers = { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'x-key' }
  const preflight = await fetch(`${open.url}/echo`, { method: 'OPTIONS', headers })
  expect(preflight.status).toBe(204)
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    'access-control-allow-origin': origin,
    'access-control-allow-methods': 'POST',
    'access-control-allow-headers': 'x-key',
  })
  const allowed = async (url) => (await fetch(url, { headers: { origin } })).headers.get('access-control-allow-origin')
  expect([await allowed(`${open.url}/miss`), await allowed(`${closed.url}/a`)]).toEqual([origin, null])
})

test('a taken port and a broken file are clear errors', async () => {
  const { port } = await startServer()
  const { run } = cliIn({ 'mocks.yml': 'mapping: [' })
  expect(await run(`serve -p ${port}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`${port} is already in use`),
  })
  expect(await run('serve mocks.yml -p 0')).toMatchObject({ code: 1, stderr: expect.stringContaining('mocks.yml:1') })
})

test.each(['--watch', '-r 0.1'])('%s keeps the last good mocks through a broken edit', async (flag) => {
  const cli = cliIn({ 'mocks.yml': MOCKS, 'body.txt': 'two' })
  const { url, prints } = await cli.serve(`serve mocks.yml -p 0 ${flag}`)
  cli.write('mocks.yml', 'mapping: [')
  await prints(/mocks\.yml:1[^]*last good mocks/)
  expect(await textAt(`${url}/a`)).toBe('one')
  cli.write('mocks.yml', '{ request: GET /a, response: { file: body.txt } }')
  await prints(/Reloaded/)
  expect(await textAt(`${url}/a`)).toBe('two')
  cli.write('body.txt', 'three')
  await expect.poll(() => textAt(`${url}/a`), { timeout: 20_000 }).toBe('three')
})

test('fails no request while it reloads', async () => {
  const cli = cliIn({ 'mocks.yml': MOCKS })
  const { url } = await cli.serve('serve mocks.yml -p 0 -r 0.01')
  const statuses = new Set()
  for (const version of ['two', 'three', 'four']) {
    const client = async () => {
      for (let sent = 0; sent < 2000; sent++) {
        const response = await fetch(`${url}/a`)
        statuses.add(response.status)
        if ((await response.text()) === version) return version
      }
    }
    const clients = Promise.all([client(), client(), client(), client()])
    cli.write('mocks.yml', MOCKS.replace('one', version))
    expect(await clients).toEqual([version, version, version, version])
  }
  expect([...statuses]).toEqual([200])
})

test('a request that offers an upgrade to HTTP/2 keeps its body', async () => {
  const { url } = await cliIn({ 'm.yml': "request: POST /\nresponse: { body: '{{body}}' }" }).serve('serve m.yml -p 0')
  const request = http.request(url, { method: 'POST', headers: { connection: 'Upgrade', upgrade: 'h2c' } })
  expect(await text((await once(request.end('sent'), 'response'))[0])).toBe('sent')
})

test('a file name in Content-Disposition keeps its bytes', async () => {
  const names = ['résumé.pdf', 'a–b.pdf']
  const mapping = names.map((name, index) => ({
    request: `ANY /${index}`,
    response: {
      headers: { 'content-length': '1', 'content-disposition': `attachment; filename="${name}"` },
      body: 'a',
    },
  }))
  const { url } = await cliIn({ 'mocks.yml': JSON.stringify(mapping) }).serve('serve mocks.yml -p 0')
  for (const method of ['GET', 'HEAD'])
    for (const [index, encoding] of ['latin1', 'utf8'].entries()) {
      const header = (await fetch(`${url}/${index}`, { method })).headers.get('content-disposition')
      expect(Buffer.from(header, 'latin1').toString(encoding)).toContain(names[index])
    }
})

test('every client that sends too much gets the 413', async () => {
  const { url } = await cliIn().serve('serve -p 0 --limit bodyBytes=1000')
  const body = Buffer.alloc(20_000_000)
  const answers = await Promise.all(Array.from({ length: 10 }, () => fetch(url, { method: 'POST', body })))
  expect(answers.map(({ status }) => status)).toEqual(Array(10).fill(413))
})

test('survives a request and an upgrade in one write', async () => {
  const { url } = await cliIn({ 'm.yml': '- { request: GET /x, response: { delay: 5 } }\n- socket: /live' }).serve(
    'serve m.yml -p 0',
  )
  expect(await requestThenUpgrade(Number(new URL(url).port))).toMatch(/^HTTP\/1.1 200[^]*HTTP\/1.1 101/)
  expect((await fetch(`${url}/x`)).status).toBe(200)
})
