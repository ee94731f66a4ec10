import path from 'node:path'
import { gzipSync } from 'node:zlib'
import { loadMocks } from 'mockweave'
import { expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../../support/chromium'
import { folderWith, load, loadError } from '../../support/project'
import { startServer } from '../../support/server'
import { entry, har } from './entry'

const open = (...entries) => load({ 'site.har': har(...entries) })
const posted = (mimeType, more) => ({ postData: { mimeType, ...more }, bodySize: 9 })

test('matches by method, URL and body', async () => {
  const { send, text } = await open(
    entry('GET /a?x=1&y=2', { text: '{{one}}' }),
    entry('POST /a', { text: 'two' }, posted('application/json', { text: '{"a":1,"b":2}' })),
    entry('POST /a', { text: 'three' }, posted('application/json', { text: '{"a":2}' })),
  )
  expect(await text('GET /a?y=2&x=1')).toBe('{{one}}')
  expect(await text('POST /a', { json: { b: 2, a: 1 } })).toBe('two')
  expect(await text('POST /a', { json: { a: 2 } })).toBe('three')
  for (const line of ['GET /a?x=1', 'POST /a', 'GET http://other.test/a?x=1&y=2'])
    expect(await send(line)).toBeUndefined()
})

test('answers repeats in order, from the start after a reset', async () => {
  const { mocks, text } = await open(entry('GET /job', { text: 'busy' }), entry('GET /job', { text: 'done' }))
  expect([await text('GET /job'), await text('GET /job'), await text('GET /job')]).toEqual(['busy', 'done', 'done'])
  mocks.reset()
  expect(await text('GET /job')).toBe('busy')
})

test('reads what Chrome writes', async () => {
  const headers = { 'content-encoding': 'br', 'content-length': '1', etag: 'x' }
  const { send, text } = await open(
    entry('GET /blocked', { mimeType: 'x-unknown' }, { status: 0 }),
    entry('GET /socket', {}, { status: 101, url: 'wss://api.test/socket' }),
    entry('GET /logo', { text: 'AP+A', encoding: 'base64', mimeType: 'image/png' }, { headers }),
    entry('GET /cached', { text: 'kept' }, { status: 304 }),
    entry('POST /upload', { text: 'stored' }, { bodySize: 9 }),
  )
  const logo = await send('GET /logo')
  expect(Object.fromEntries(logo.headers)).toEqual({ etag: 'x', 'content-type': 'image/png' })
  expect([...new Uint8Array(await logo.arrayBuffer())]).toEqual([0, 255, 128])
  expect(await text('GET /cached')).toBe('kept')
  expect(await text('POST /upload', { body: 'anything' })).toBe('stored')
  expect(await send('GET /blocked')).toBeUndefined()
})

test('reads what Firefox writes', async () => {
  const form = posted('application/x-www-form-urlencoded', { text: '', params: [{ name: 'user', value: 'a b' }] })
  const headers = { 'Set-Cookie': 'a=1\nb=2', 'X-Firefox-Spdy': 'h2', 'Content-Type': 'text/plain; charset=iso-8859-1' }
  const { send } = await load({ 'site.har': `\uFEFF${har(entry('POST /login', { text: 'é' }, { ...form, headers }))}` })
  const response = await send('POST /login', { body: new URLSearchParams({ user: 'a b' }) })
  expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2'])
  expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0xe9])
})

test('a missing attachment is a load error', async () => {
  expect(await loadError({ 'site.har': har(entry('GET /a', { _file: 'gone.txt' })) })).toMatch(
    /site\.har:\d+[^]*gone\.txt/,
  )
})

test.each(['embed', 'attach'] as const)(
  'replays what Chromium wrote through Playwright (%s)',
  async (content) => {
    let count = 0
    const server = await startServer(({ url }, response, body) => {
      if (url === '/') return void response.setHeader('content-type', 'text/html').end('<p>Home')
      if (url === '/bytes') return void response.setHeader('content-type', 'image/png').end(Buffer.of(0, 255, 128))
      response.writeHead(201, { 'content-type': 'application/json', 'content-encoding': 'gzip' })
      response.end(gzipSync(JSON.stringify({ count: ++count, got: String(body), sign: '€' })))
    })
    const visit = async ({ origin, send = fetch }) => {
      const multipart = new FormData()
      multipart.set('name', 'Ada')
      const requests = [
        ['/bytes'],
        ['/next?a=1'],
        ['/next?a=1'],
        ['/next', '{"a":"é"}'],
        ['/next', new URLSearchParams('a=b c')],
        ['/next', multipart],
      ]
      const seen = []
      for (const [target, body] of requests) {
        const response = await send(origin + target, body && { method: 'POST', body })
        seen.push([response.status, ...new Uint8Array(await response.arrayBuffer())])
      }
      return seen
    }
    const file = path.join(folderWith({}), 'site.har')
    const browser = await launchChromium()
    onTestFinished(() => browser.close())
    const context = await browser.newContext({ recordHar: { path: file, content } })
    const page = await context.newPage()
    await page.goto(server.url)
    const real = await page.evaluate(visit, { origin: server.url })
    await context.close()
    await server.stop()

    const mocks = await loadMocks(file)
    expect(await visit({ origin: server.url, send: (url, init) => mocks.handle(new Request(url, init)) })).toEqual(real)
  },
  120_000,
)

test('a status that is no number is an error, not a skipped entry', async () => {
  expect(await loadError({ 'site.har': har(entry('GET /a', {}, { status: 'n/a' })) })).toMatch(
    /^site.har:\d+:\d+ {2}"status" must be a whole number/,
  )
})

test('an entry that was aborted gives way to a whole one', async () => {
  const aborted = entry('GET /a', { text: 'hal' })
  aborted.response._failureText = 'net::ERR_ABORTED'
  const { text } = await open(aborted, entry('GET /a', { text: 'whole' }))
  expect(await text('GET /a')).toBe('whole')
})

test('an upload matches, whether its body was left out or given as params', async () => {
  const params = [
    { name: 'title', value: 'Me' },
    { name: 'photo', fileName: 'me.png' },
  ]
  const { text } = await open(
    {
      ...entry('POST /a', { text: 'any' }),
      request: {
        method: 'POST',
        url: 'http://api.test/a',
        bodySize: 0,
        headers: [{ name: 'Content-Length', value: '9' }],
      },
    },
    entry('POST /a', { text: 'form' }, posted('multipart/form-data; boundary=x', { params })),
  )
  const body = new FormData()
  body.set('title', 'Me')
  body.set('photo', new Blob(['…']), 'me.png')
  expect([await text('POST /a', { body }), await text('POST /a', { body: 'other' })]).toEqual(['form', 'any'])
})

test('an answer whose body was not saved is no empty answer, and check says so', async () => {
  const text = har(
    entry('GET /a', { size: 12 }),
    entry('GET /empty', { size: 0 }),
    entry('GET /logo', { size: 9, mimeType: 'image/png' }),
  )
  const { mocks, send } = await load({ 'site.har': text })
  expect([await send('GET /a'), (await send('GET /empty')).status, (await send('GET /logo')).status]).toEqual([
    undefined,
    200,
    200,
  ])
  expect(mocks.engine.base.set.warnings().map(({ message }) => message)).toEqual([
    expect.stringContaining('answers nothing'),
    expect.stringContaining('an empty one is sent'),
  ])
})
