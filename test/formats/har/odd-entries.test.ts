import { brotliCompressSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { load } from '../../support/project'
import { entry, har } from './entry'

const open = (...entries) => load({ 'site.har': har(...entries) })
const pieces = (bytes, notation) =>
  JSON.stringify([bytes.subarray(0, 5), bytes.subarray(5)].map((piece) => piece.toString(notation)))

test.each([
  ['gzip', { text: pieces(gzipSync('whole'), 'hex') }],
  ['gzip', { text: pieces(gzipSync('whole'), 'base64'), encoding: 'base64' }],
  ['br', { text: pieces(brotliCompressSync('whole'), 'hex'), _isBinary: true }],
])("Polly's pieces of a body in %s are joined and decompressed", async (encoding, content) => {
  const response = await (
    await open(entry('GET /a', content, { headers: { 'Content-Encoding': encoding } }))
  ).send('GET /a')
  expect([await response.text(), response.headers.get('content-encoding')]).toEqual(['whole', null])
})

test("a browser's decoded list of texts stays a list", async () => {
  const { json } = await open(entry('GET /a', { text: '["abcd"]' }, { headers: { 'content-encoding': 'gzip' } }))
  expect(await json('GET /a')).toEqual(['abcd'])
})

test('an odd entry is read as far as it can be, and the others are read', async () => {
  const { send, text } = await open(
    entry('GET /list', { text: 'a' }, { headers: { 'set-cookie': ['a=1', 'b=2', 'c=\u0001'] } }),
    entry(
      'POST /form',
      { text: 'b' },
      { postData: { mimeType: 'application/x-www-form-urlencoded', params: [{ name: 'a', value: { n: 1 } }] } },
    ),
    { request: { method: 'GET', url: 'http://api.test/half' } },
    entry('GET /spaces', { text: 'c' }, { method: ' GET ' }),
  )
  expect((await send('GET /list')).headers.getSetCookie()).toEqual(['a=1', 'b=2'])
  expect([
    await text('POST /form', { body: new URLSearchParams({ a: '{"n":1}' }) }),
    await text('GET /half'),
    await text('GET /spaces'),
  ]).toEqual(['b', undefined, 'c'])
})

test('entries replay in the order of their time', async () => {
  const at = (startedDateTime, text) => ({ ...entry('GET /a', { text }), startedDateTime })
  const { text } = await open(
    at('2024-01-01T10:00:00Z', 'second'),
    at('2024-01-01T11:00:00+02:00', 'first'),
    entry('GET /undated', { text: '' }),
  )
  expect([await text('GET /a'), await text('GET /a')]).toEqual(['first', 'second'])
})

test('a part of a body answers only the request for that part, with its status text', async () => {
  const part = (range, text) => {
    const { request, response } = entry('GET /a', { text }, { status: 206 })
    return {
      request: { ...request, headers: [{ name: 'Range', value: range }] },
      response: { ...response, statusText: 'A Part' },
    }
  }
  const { send, text } = await open(part('bytes=0-1', 'ab'), part('bytes=2-3', 'cd'))
  const response = await send('GET /a', { headers: { range: 'bytes=2-3' } })
  expect([await response.text(), response.statusText]).toEqual(['cd', 'A Part'])
  expect([await text('GET /a', { headers: { range: 'bytes=4-5' } }), await text('GET /a')]).toEqual([
    undefined,
    undefined,
  ])
})
