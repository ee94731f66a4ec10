import fs from 'node:fs'
import { expect, test } from 'vitest'
import { answer, pipeline, set } from './pipeline'

const image = Uint8Array.of(0x89, 0xff, 0, 0xfe)
const files = { 'www/a.png': image, 'www/a b.txt': 'text', 'secret.txt': 'secret', 'www-old/secret.txt': 'secret' }
const serve = (source: string, more = {}) => ({
  'create-file-response': { source, 'path-prefix': 'classpath:/www/', ...more },
})

test('sends the bytes, typed by extension', async () => {
  const { send, text } = await pipeline([serve('request-metadata:path-info')], files)
  const response = (await send('GET /a.png'))!
  expect(response.headers.get('content-type')).toBe('image/png')
  expect(new Uint8Array(await response.arrayBuffer())).toEqual(image)
  expect(await text('GET /a%20b.txt/')).toBe('text')
})

test('takes a value as the fallback', async () => {
  expect(await answer([serve('nope', { value: 'a b.txt' })], files)).toBe('text')
})

test.each(['response-metadata', 'response-headers'])('keeps a content type set in %s', async (context) => {
  const { send } = await pipeline(
    [set(`${context}:content-type`, 'text/csv'), serve('request-metadata:path-info')],
    files,
  )
  expect((await send('GET /a%20b.txt'))!.headers.get('content-type')).toBe('text/csv')
})

test.each([
  'missing.txt',
  '/',
  '../secret.txt',
  '%2e%2e/secret.txt',
  '..%2fsecret.txt',
  '%252e%252e%252fsecret.txt',
  '..\\secret.txt',
  '..%5csecret.txt',
  '../www-old/secret.txt',
  'a.png%00',
  'link.txt',
  'up/secret.txt',
])('%s is not found', async (path) => {
  for (const source of ['request-metadata:path-info', 'request-payload:text']) {
    const { send, root } = await pipeline([serve(source)], files)
    fs.symlinkSync(`${root}/secret.txt`, `${root}/www/link.txt`)
    fs.symlinkSync(root, `${root}/www/up`, 'junction')
    const response = (await send(`POST /${path}`, { body: path }))!
    expect([response.status, await response.text()]).toEqual([404, 'Not Found'])
  }
})
