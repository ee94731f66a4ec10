import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { load, loadError } from '../../support/project'

const stub = (url, response, more = {}) => JSON.stringify({ request: { urlPath: url }, response, ...more })
const templated = { transformers: ['response-template'] }

test('reads nested folders, and JSON with comments', async () => {
  const { text } = await load(
    {
      'mappings/a/b/deep.json': stub('/deep', { bodyFileName: 'x/deep.txt' }),
      'mappings/notes.json': '// one\n{ "request": { "url": "/notes" }, /* two */ "response": { "body": "a // b" } }',
      'mappings/README.md': 'no stub',
      '__files/x/deep.txt': 'deep',
    },
    { entry: '.' },
  )
  expect([await text('GET /deep'), await text('GET /notes')]).toEqual(['deep', 'a // b'])
})

test('takes one stub file as the source, and finds its __files', async () => {
  const { text } = await load({
    'mappings/sub/a.json': stub('/a', { bodyFileName: 'a.txt' }),
    'mappings/b.json': stub('/b', { body: 'b' }),
    '__files/a.txt': 'a',
  })
  expect([await text('GET /a'), await text('GET /b')]).toEqual(['a', undefined])
})

test('templates every response with globalTemplating', async () => {
  const files = { 'a.json': stub('/a', { body: '{{request.path}}' }) }
  expect(await (await load(files)).text('GET /a')).toBe('{{request.path}}')
  expect(await (await load(files, { wiremock: { globalTemplating: true } })).text('GET /a')).toBe('/a')
})

test.each([
  ['body-transformer', stub('/a', { transformers: ['body-transformer'] })],
  ['by-length', JSON.stringify({ request: { customMatcher: { name: 'by-length' } }, response: {} })],
  ['webhook', stub('/a', {}, { serveEventListeners: [{ name: 'webhook', parameters: {} }] })],
  ['webhook', stub('/a', {}, { postServeActions: { webhook: {} } })],
  ['jwt', stub('/a', { ...templated, body: "{{jwt maxAge='1 days'}}" })],
  ['systemValue', stub('/a', { ...templated, body: "{{systemValue key='PATH'}}" })],
])('names %s and its file in the load error', async (name, content) => {
  const message = await loadError({ 'mappings/odd.json': content }, { entry: '.' })
  expect(message).toContain(`"${name}"`)
  expect(message).toContain('mappings/odd.json')
})

test.each([
  '../secret.txt',
  'sub/../../secret.txt',
  '%2e%2e/secret.txt',
  '..%2fsecret.txt',
  '..\\secret.txt',
  '../__files-other/secret.txt',
  'link.txt',
  'linked/secret.txt',
])('keeps the templated bodyFileName %s inside __files', async (name) => {
  const { root, text } = await load(
    {
      'mappings/a.json': stub('/a', { ...templated, bodyFileName: '{{request.query.f}}' }),
      '__files/sub/ok.txt': 'ok',
      '__files-other/secret.txt': 'secret',
      'secret.txt': 'secret',
    },
    { entry: '.' },
  )
  fs.symlinkSync(path.join(root, 'secret.txt'), path.join(root, '__files/link.txt'))
  fs.symlinkSync(path.join(root, '__files-other'), path.join(root, '__files/linked'))
  expect(await text('GET /a?f=sub/ok.txt')).toBe('ok')
  await expect(text(`GET /a?f=${encodeURIComponent(name)}`)).rejects.toThrow('There is no file')
})
