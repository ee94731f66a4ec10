import { expect, test } from 'vitest'
import { load, loadError } from '../support/project'

const says = (body: string, path = '/a') => `mapping: [{ request: GET ${path}, response: { body: ${body} } }]\n`

test('includes come after own mappings, and inherit baseUrl unless they set one', async () => {
  const { text, mocks } = await load({
    'mocks.yml': `baseUrl: http://api.test/v1\ninclude: [sub, stub.json]\nstate: { a: 1 }\n${says('own')}`,
    'sub/1.yml': `state: { a: 2, b: 2 }\n${says('hidden')}`,
    'sub/2.yml': `baseUrl: /v2\n${says('other')}`,
    'stub.json': '{ "request": { "method": "GET", "url": "/b" }, "response": { "body": "stub" } }',
  })
  const paths = ['/v1/a', '/v2/a', '/v1/b', '/a', '/v1x/a', 'http://other.test/v1/a']
  expect(await Promise.all(paths.map((path) => text(`GET ${path}`)))).toEqual([
    'own',
    'other',
    'stub',
    undefined,
    undefined,
    undefined,
  ])
  expect(mocks.state).toEqual({ a: 1, b: 2 })
})

test('uri sees the path without the prefix, and a full URL ignores it', async () => {
  const { send } = await load('baseUrl: /v1\nmapping: [{ request: { uri: /a. } }, { request: "GET http://b.test/b" }]')
  expect([await send('GET /v1/ab'), await send('GET http://b.test/b')]).not.toContain(undefined)
})

test('anchors live under x- keys, and merge', async () => {
  const { send } = await load('x-a: &a { status: 201, body: a }\nmapping: [{ response: { <<: *a, body: b } }]')
  const response = (await send('GET /'))!
  expect([response.status, await response.text()]).toEqual([201, 'b'])
})

test('a folder loads in order of name, without bodies, data and hidden files', async () => {
  const files = {
    '.hidden.yml': says('hidden'),
    '0.json': '{ "response": "a body that looks like a mock" }',
    'b.yml': says('b'),
    'a/deep.yml': says('deep'),
    'c.yml': 'request: GET /c\nresponse: { file: 0.json }',
    'data.json': '{ "name": "Ada" }',
  }
  expect(await (await load(files, { entry: '.' })).text('GET /a')).toBe('deep')
})

test('a folder named mappings may hold mock files', async () => {
  const { text } = await load({ 'mappings/a.yml': says('a'), 'b.yml': says('b', '/b') }, { entry: '.' })
  expect([await text('GET /a'), await text('GET /b')]).toEqual(['a', 'b'])
})

test.each(['a.yml', '.'])('a cycle is an error when loading %s', async (entry) => {
  const files = { 'a.yml': 'include: b.yml', 'b.yml': 'include: a.yml', 'c.yml': says('c') }
  expect(await loadError(files, { entry })).toContain('a.yml → b.yml → a.yml')
})

test('a slip in "mapping" does not hide a file of a folder', async () => {
  const files = { 'a.yml': says('a'), 'b.yml': says('b').replace('mapping', 'maping') }
  expect(await loadError(files, { entry: '.' })).toContain('Did you mean "mapping"?')
})
