import { MockError, setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'
import { folderWith, load, loadError } from '../support/project'

/** The failure of a test that sends `line` so many times, and swallows the errors. */
function failureOf(source: string, line: string, init: RequestInit = {}, times = 1) {
  const mocks = setupMockServer('mocks.yml', { root: folderWith({ 'mocks.yml': source }) })
  const [method, path] = line.split(' ')
  const run = async () => {
    for (let sent = 0; sent < times; sent++) await fetch(`http://api.test${path}`, { method, ...init }).catch(() => {})
    mocks.reset()
  }
  return mocks
    .isolate(run)
    .catch((error) => error.message)
    .finally(mocks.close)
}

test('a load error lists every problem', async () => {
  const source = `mapping:
  - request: { method: GTE, paht: /a, query: { q: '(' }, content: { op: a } }
    set: text
    times: 0
  - request: users
    response: { status: 99, body: '{{parms.id}}', delay: soon }
  - response: { file: mock.yml, json: 1 }
  - response: { file: mock.yml }`
  expect(await loadError(source)).toMatchInlineSnapshot(`
    "mocks.yml:2:24  Unknown method "GTE"
      2 |   - request: { method: GTE, paht: /a, query: { q: '(' }, content: { op: a } }
        |                        ^
      Did you mean "GET"?

    mocks.yml:2:29  Unknown key "paht"
      2 |   - request: { method: GTE, paht: /a, query: { q: '(' }, content: { op: a } }
        |                             ^
      Did you mean "path"?

    mocks.yml:2:51  Invalid regular expression (: a "(" is never closed
      2 |   - request: { method: GTE, paht: /a, query: { q: '(' }, content: { op: a } }
        |                                                   ^
      To match it as plain text write { equals: "(" }.

    mocks.yml:2:73  No "parsing" entry is named "op"
      2 |   - request: { method: GTE, paht: /a, query: { q: '(' }, content: { op: a } }
        |                                                                         ^
      Define it under "parsing".

    mocks.yml:3:10  "set" must be a map of names to values
      3 |     set: text
        |          ^

    mocks.yml:4:12  "times" must be a whole number of 1 or more, not "0"
      4 |     times: 0
        |            ^

    mocks.yml:5:14  The path "users" must start with "/" or be a full URL
      5 |   - request: users
        |              ^
      A request is written as "GET /users/:id".

    mocks.yml:6:25  "status" must be a whole number from 200 to 599, not "99"
      6 |     response: { status: 99, body: '{{parms.id}}', delay: soon }
        |                         ^

    mocks.yml:6:35  Unknown name "parms" (line 1, column 3 of the template). Did you mean "params"?
      6 |     response: { status: 99, body: '{{parms.id}}', delay: soon }
        |                                   ^

    mocks.yml:6:58  "soon" is no duration: write a number and one of ms, s, m, h, d, w, y
      6 |     response: { status: 99, body: '{{parms.id}}', delay: soon }
        |                                                          ^

    mocks.yml:7:17  "json" and "file" cannot both be given
      7 |   - response: { file: mock.yml, json: 1 }
        |                 ^
      Keep one of them.

    mocks.yml:8:23  File not found: mock.yml
      8 |   - response: { file: mock.yml }
        |                       ^
      Did you mean "mocks.yml"?"
  `)
})

test('a near miss of origin, method or path', async () => {
  const source = 'baseUrl: https://api.test\nmapping:\n  - request: GET /orders\n  - request: GET /users/:id'
  expect(await failureOf(source, 'PUT /user/1')).toMatchInlineSnapshot(`
    "No mock matched PUT http://api.test/user/1

    Closest: mocks.yml:4  GET /users/:id
      ✗ method   expected GET, got PUT
      ✗ origin   expected "https://api.test", got "http://api.test"
      ✗ path     expected /users/:id, got /user/1

    Add a mapping for "PUT /user/1", or let it through with the option passthrough."
  `)
})

test('a near miss of named values', async () => {
  const source =
    'request: { method: POST, uri: /a.*, query: { q: { oneOf: [a, b] } }, headers: { X-Key: { exists: true } }, cookies: { id: { not: 1 } }, form: { f: { contains: x } } }'
  expect(await failureOf(source, 'POST /a?q=c', { headers: { cookie: 'id=1' }, body: new URLSearchParams('f=y') }))
    .toMatchInlineSnapshot(`
    "No mock matched POST http://api.test/a?q=c

    Closest: mocks.yml:1  POST /a.*
      ✓ method, path
      ✗ query.q         expected "a" or "b", got "c"
      ✗ headers.x-key   expected a value, got nothing
      ✗ cookies.id      expected not "1", got "1"
      ✗ form.f          expected text containing "x", got "y""
  `)
})

test('a near miss of the body', async () => {
  const source = `parsing: { JSONPath: { sku: sku } }
mapping:
  - request:
      method: POST
      content: { sku: B.* }
      body: { matches: x+ }
      json: { sku: A-1, tags: [a] }
      jsonPath: { $.n: 2 }
      xpath: { /a: 1 }
      schema: { required: [id] }
      graphql: {}`
  expect(await failureOf(source, 'POST /', { body: '{"sku":"A-2","tags":[]}' })).toMatchInlineSnapshot(`
    "No mock matched POST http://api.test/

    Closest: mocks.yml:3  POST *
      ✓ method
      ✗ content.sku    expected "B.*", got "A-2"
      ✗ body           expected a match of x+, got "{\\"sku\\":\\"A-2\\",\\"tags\\":[]}"
      ✗ json.sku       expected "A-1", got "A-2"
      ✗ json.tags      expected a list of 1, got one of 0
      ✗ jsonPath $.n   expected "2", got nothing
      ✗ xpath /a       expected a body of XML, got "{\\"sku\\":\\"A-2\\",\\"tags\\":[]}"
      ✗ schema         must have required property 'id'
      ✗ graphql        expected a GraphQL request, got one with no "query""
  `)
})

test('a near miss of GraphQL', async () => {
  const source = 'request: { graphql: { operation: Me, variables: { id: 1 } } }'
  expect(await failureOf(source, 'POST /', { body: '{"query":"query You { a }","variables":{"id":"1"}}' }))
    .toMatchInlineSnapshot(`
    "No mock matched POST http://api.test/

    Closest: mocks.yml:1  POST|GET *
      ✓ method, graphql
      ✗ graphql.operation      expected "Me", got "You"
      ✗ graphql.variables.id   expected 1, got "1""
  `)
})

test('a state that does not hold', async () => {
  const source = 'state: { cart: empty }\nmapping:\n  - { request: GET /cart, when: { cart: filled } }'
  expect(await failureOf(source, 'GET /cart')).toMatchInlineSnapshot(`
    "No mock matched GET http://api.test/cart

    Closest: mocks.yml:3  GET /cart
      ✓ method, path
      ✗ state.cart   expected "filled", got "empty"

    Send the request that sets this state first, or call mocks.setState(...)."
  `)
})

test('times that are used up', async () => {
  expect(await failureOf('request: GET /a\ntimes: 2', 'GET /a', {}, 3)).toMatchInlineSnapshot(`
    "No mock matched GET http://api.test/a

    Closest: mocks.yml:1  GET /a
      ✓ method, path
      ✗ times   used up: it answers 2 times. Raise "times", or add a mapping after it"
  `)
})

test('a pipeline that gave no response', async () => {
  const source = `request: GET /a
steps:
  - kind: decision
    steps:
      - { id: found, kind: create-response, value: a }
      - { id: other, kind: create-parameter, name: a, value: b }
    default-step: other
    rules:
      - step: found
        conditions: [{ source: 'request-metadata:method', equals: POST }]`
  expect(await failureOf(source, 'GET /a')).toMatchInlineSnapshot(`
    "No mock matched GET http://api.test/a

    Closest: mocks.yml:1  GET /a
      ✓ method, path
      → mocks.yml:3  decision took create-parameter "other" (line 6), since no rule passed
      ✗ it ran, but gave no response

    Give that path a step that responds, or add a mapping after this one."
  `)
})

test('a mock that fails', async () => {
  const { send } = await load('request: GET /users/:id\nresponse: { json: "{{number params.id}}" }')
  const error = await send('GET /users/me').catch((failure) => failure)
  expect(error).toBeInstanceOf(MockError)
  expect(error.message).toMatchInlineSnapshot(`
    "Expected a number in the template, got "me"

    Mock: mocks.yml:1  GET /users/:id
    Request: GET http://api.test/users/me"
  `)
})

test('toHaveReceived', async () => {
  const { mocks, send } = await load('request: POST /cart')
  expect(() => expect(mocks).toHaveReceived('POST /cart')).toThrowErrorMatchingInlineSnapshot(`
    [Error: Expected a request matching POST /cart, but received none

    No requests were received at all. If the code sends one later, await mocks.waitForRequest(...) first.]
  `)
  await send('GET /other')
  await send('POST /cart', { json: { n: '1' } })
  expect(() => expect(mocks).toHaveReceived({ method: 'POST', path: '/cart', json: { n: expect.any(Number) } }))
    .toThrowErrorMatchingInlineSnapshot(`
    [Error: Expected a request matching POST /cart, but received none

    Closest: POST http://api.test/cart
      ✓ method, path
      ✗ json.n   expected any Number, got "1"

    Then: GET http://api.test/other
      ✗ method   expected POST, got GET
      ✗ path     expected /cart, got /other
      ✗ json     expected a body of JSON, got an empty one]
  `)
  expect(() => expect(mocks).not.toHaveReceived('POST /cart')).toThrowErrorMatchingInlineSnapshot(`
    [Error: Expected no request matching POST /cart, but received 1

      POST http://api.test/cart]
  `)
})
