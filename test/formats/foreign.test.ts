import { expect, test } from 'vitest'
import { loadError } from '../support/project'

test.each([
  [
    'a Mockoon environment',
    'env.json',
    '{"uuid":"a","lastMigration":32,"name":"a","port":3000,"routes":[],"headers":[]}',
  ],
  ['a WSDL file', 'shop.wsdl', '<?xml version="1.0"?>\n<w:definitions xmlns:w="http://schemas.xmlsoap.org/wsdl/"/>'],
  ['a json-server database', 'db.json', '{"posts":[{"id":1}],"profile":{"name":"a"}}'],
  ['a Pact file', 'pact.json', '{"consumer":{},"provider":{},"interactions":[]}'],
  ['an AsyncAPI document', 'events.yml', 'asyncapi: 3.0.0\ninfo: {}'],
  ['a Protocol Buffers file', 'shop.proto', 'syntax = "proto3";\nmessage A { string a = 1; }'],
  ['a Postman collection of version 1', 'old.json', '{"name":"a","order":[],"requests":[]}'],
])('%s is named in one line', async (kind, name, content) => {
  expect((await loadError({ [name]: content })).trim().split('\n')).toEqual([expect.stringContaining(kind)])
})

test('a slip in the key mapping is still reported as one', async () => {
  expect(await loadError('maping: [{ request: GET /a }]')).toContain('Unknown key "maping"')
})

test('mappings under another key are not taken for a database', async () => {
  expect(await loadError('routes: [{ request: GET /a }]')).not.toContain('json-server')
})
