import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { load, loadError } from '../support/project'

const fixture = (...calls) => ({
  'calls.json': JSON.stringify(
    calls.map((call) => ({ scope: 'http://api.test:80', method: 'GET', path: '/a', body: '', status: 200, ...call })),
    undefined,
    2,
  ),
})

test('repeats are answered in order, and the last answer stays', async () => {
  const { json, send } = await load(fixture({ response: { n: 1 } }, { response: { n: 2 } }))
  expect([await json('GET /a'), await json('GET /a'), await json('GET /a')]).toEqual([{ n: 1 }, { n: 2 }, { n: 2 }])
  expect([await send('GET /a?x=1'), await send('GET https://api.test/a')]).toEqual([undefined, undefined])
})

test.each([
  [{ response: 'cafe', responseIsBinary: false }, '63616665'],
  [{ response: 'cafe', responseIsBinary: true }, 'cafe'],
  [{ response: 'cafe', rawHeaders: ['Content-Type', 'image/png'] }, 'cafe'],
  [{ response: [gzipSync('a').toString('hex')], rawHeaders: { 'content-encoding': 'gzip' } }, '61'],
  [{ response: ['61'] }, Buffer.from('["61"]').toString('hex')],
])('the answer of %j has the bytes %s', async (call, hex) => {
  expect(Buffer.from(await (await (await load(fixture(call))).send('GET /a')).arrayBuffer()).toString('hex')).toBe(hex)
})

test('a request must have the recorded body and headers', async () => {
  const { text } = await load(
    fixture(
      { method: 'POST', body: { a: 1 }, response: 'json' },
      { method: 'POST', body: 'a=1&b=2', response: 'form' },
      { method: 'POST', body: 'cafe', response: 'hex or text' },
      { reqheaders: { 'X-Key': 'k', host: 'api.test' }, response: 'key' },
    ),
  )
  const bodies = ['{ "a": 1 }', new URLSearchParams('b=2&a=1'), 'a=1&b=2', 'cafe', Uint8Array.of(0xca, 0xfe), '{"a":2}']
  expect(await Promise.all(bodies.map((body) => text('POST /a', { body })))).toEqual([
    'json',
    'form',
    'form',
    'hex or text',
    'hex or text',
    undefined,
  ])
  expect([await text('GET /a', { headers: { 'x-key': 'k' } }), await text('GET /a')]).toEqual(['key', undefined])
})

test('a body that does not decompress is an error with its line', async () => {
  expect(await loadError(fixture({ response: ['1f8b'], rawHeaders: ['content-encoding', 'gzip'] }))).toMatch(
    /calls.json:8:\d+ +The body is not valid gzip/,
  )
})
