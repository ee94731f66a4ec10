import fs from 'node:fs'
import path from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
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
  ['by-length', JSON.stringify({ request: { customMatcher: { name: 'by-length' } }, response: {} })],
  ['webhook', stub('/a', {}, { serveEventListeners: [{ name: 'webhook', parameters: {} }] })],
  ['webhook', stub('/a', {}, { postServeActions: { webhook: {} } })],
])('names %s and its file in the load error', async (name, content) => {
  const message = await loadError({ 'mappings/odd.json': content }, { entry: '.' })
  expect(message).toContain(`"${name}"`)
  expect(message).toContain('mappings/odd.json')
})

test.each([
  ['File not found: none.txt', { bodyFileName: 'none.txt' }],
  ['"jwt"', { ...templated, body: "{{jwt maxAge='1 days'}}" }],
  ['Invalid Handlebars', { ...templated, headers: { a: '{{#if x}}' } }],
])('a stub with the fault %s fails when it is hit, and the others run', async (fault, response) => {
  const files = { 'mappings/odd.json': stub('/odd', response), 'mappings/a.json': stub('/a', { body: 'a' }) }
  const { text } = await load(files, { entry: '.' })
  expect(await text('GET /a')).toBe('a')
  await expect(text('GET /odd')).rejects.toThrow(new RegExp(`mappings/odd.json:1.*${fault}`))
})

// WireMock 3.13.2 gave these answers.
test.each([
  ['{"request":{"url":"/b","url":"/a"},"response":{"jsonBody":{"a":1,"b":2,"a":3}}}', '{"a":3,"b":2}'],
  [`{'request':{'url':'/a'}, /* it's */ 'response':{'body':'it\\'s "q"'}}`, `it's "q"`],
  ['{"request":{"url":"/a"},"response":{"body":"}"}}\n} junk "', '}'],
  [stub('/a', { body: '{{request.path}}', transformers: ['spring-cloud-contract'] }), '{{request.path}}'],
  [stub('/a', { body: '{{request.path}}', transformers: ['response-template', 'spring-cloud-contract'] }), '/a'],
  [stub('/a', { ...templated, body: '{{#if}' }), '{{#if}'],
])('takes %s, in a folder and alone', async (content, body) => {
  for (const entry of ['.', 'mappings/a.json'])
    expect(await (await load({ 'mappings/a.json': content }, { entry })).text('GET /a')).toBe(body)
})

test('a loose file may hold millions of escapes, and a broken one fails at once', async () => {
  const content = `{'request':{'url':'/a'},'response':{'body':'${'\\n'.repeat(6_000_000)}'}}`
  expect(await (await load({ 'a.json': content })).text('GET /a')).toHaveLength(6_000_000)
  expect(await loadError({ 'a.json': `{${'/* '.repeat(300_000)}` })).toContain('a.json:1:')
}, 30_000)

test('a mock file is not read as loosely', async () => {
  expect(await loadError({ 'a.json': '{"mapping":[],"mapping":[]}' })).toContain('Duplicate key')
})

test('warns once of a transformer that it lacks', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const { text } = await load({ 'a.json': stub('/a', { body: 'a', transformers: ['body-transformer'] }) })
  expect([await text('GET /a'), await text('GET /a')]).toEqual(['a', 'a'])
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"body-transformer" is a Java extension')]])
})

test.each([
  [{ url: "/a?$filter=Name%20eq%20'Ada'" }, "/a?$filter=Name eq 'Ada'", true],
  [{ urlPattern: "/a\\?x='.*'" }, "/a?x='1'", true],
  [{ headers: { 'Content-Type': { equalTo: 'application/json; charset=UTF-8' } } }, '/a', true],
  [{ headers: { 'Content-Type': { contains: 'charset=UTF-8' } } }, '/a', true],
  [{ headers: { 'Content-Type': { equalTo: 'application/json;charset=UTF-8' } } }, '/a', false],
  [{ headers: { 'Content-Type': { doesNotContain: 'UTF-8' } } }, '/a', false],
  [{ headers: { 'Content-Type': { and: [{ doesNotContain: 'UTF-8' }, { contains: 'json' }] } } }, '/a', false],
])('%j sees %s as WireMock does', async (request, target, matches) => {
  const { mocks } = await load({ 'a.json': JSON.stringify({ request, response: {} }) })
  const headers = { 'content-type': 'application/json; charset=utf-8' }
  expect((await mocks.handle(new Request(`http://api.test${target}`, { headers }))) !== undefined).toBe(matches)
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
