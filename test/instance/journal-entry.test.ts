import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'

test('an entry has query, form, bytes and response, which are not enumerable', async () => {
  const mocks = await loadMocks({
    request: 'POST /a',
    response: { status: 201, headers: { 'X-A': ['1', '2'] }, json: [1] },
  })
  await mocks.handle(
    new Request('https://api.test/a?x=1&x=2&y=3', { method: 'POST', body: new URLSearchParams('f=4') }),
  )
  const [entry] = mocks.requests()
  expect(Object.keys(entry)).toEqual(['method', 'url', 'headers', 'body', 'json', 'mapping', 'source', 'status'])
  expect([entry.query, entry.form, [...entry.bytes]]).toEqual([{ x: ['1', '2'], y: '3' }, { f: '4' }, [102, 61, 52]])
  expect(entry.response).toEqual({
    status: 201,
    headers: { 'x-a': '1, 2', 'content-type': 'application/json' },
    body: '[1]',
    json: [1],
  })
})

test('the journal says so where it has had no room for an answer', async () => {
  const mocks = await loadMocks({ response: { body: new Uint8Array(9 * 2 ** 20) } })
  for (const _ of [1, 2]) await mocks.handle(new Request('https://api.test'))
  const [first, second] = mocks.requests()
  expect(first.response!.bytes.length).toBe(9 * 2 ** 20)
  expect(() => second.response!.bytes).toThrow('keeps 16 MB')
})

test('a byte stream stays one on its way past the journal', async () => {
  const mocks = await loadMocks({ response: () => new Response('abc') })
  const reader = (await mocks.handle(new Request('https://api.test')))!.body!.getReader({ mode: 'byob' })
  const read = async () => (await reader.read(new Uint8Array(2))).value!.length
  expect([await read(), await read(), await read(), mocks.requests()[0].response!.body]).toEqual([2, 1, 0, 'abc'])
})

const TRAILED = '3\r\n{"a\r\n4\r\n":1}\r\n0\r\nx-amz-checksum-crc32:AAAAAA==\r\n\r\n'
const SIGNED = `7;chunk-signature=${'a'.repeat(64)}\r\n{"a":1}\r\n0;chunk-signature=${'b'.repeat(64)}\r\n\r\n`

test.for([
  [{ 'content-encoding': 'aws-chunked' }, TRAILED, '{"a":1}'],
  [{ 'x-amz-content-sha256': 'STREAMING-AWS4-HMAC-SHA256-PAYLOAD' }, SIGNED, '{"a":1}'],
  [{ 'content-encoding': 'aws-chunked' }, '9\r\ncut', '9\r\ncut'],
  [{}, TRAILED, TRAILED],
] as const)(
  "an upload with %j is matched without S3's framing, and with it as in older recordings",
  async ([headers, body, content]) => {
    const mocks = await loadMocks({ request: { method: 'PUT', body: { equals: content } } })
    expect((await mocks.handle(new Request('https://s3.test/a', { method: 'PUT', headers, body })))?.status).toBe(200)
    expect(mocks.requests({ method: 'PUT', body: { equals: body } })[0].body).toBe(content)
  },
)
