import { expect, test } from 'vitest'
import { entry, har } from '../../formats/har/entry'
import { dialect, get } from '../../formats/openapi/document'
import { cliIn } from './cli'

const DOUBTFUL = `mapping:
  - request: GET /users/:id
  - request: GET /users/me
  - { request: GET /page, response: { content: pages/gone.html } }
  - request: GET /steps
    steps:
      - decision:
          default-step: a
          steps:
            - create-response: { id: a, value: a, colour: red }
            - create-response: { id: b, value: b }
`

async function findings(files) {
  const { code, stdout } = await cliIn(files).run('check mocks.yml --json')
  return [
    code,
    JSON.parse(stdout)
      .problems.map(({ severity, line, message }) => `${severity} ${line} ${message}`)
      .sort(),
  ]
}

test('passes a good file', async () => {
  const result = await cliIn({ 'mocks.yml': 'request: GET /' }).run('check mocks.yml')
  expect(result).toMatchObject({ code: 0, output: 'No problems in mocks.yml\n' })
})

test('gives every error with its position, and no colour off a terminal', async () => {
  const { code, stdout } = await cliIn({
    'mocks.yml': `mapping:
  - { request: GET /a, respons: {} }
  - { request: GET /b, response: { body: '{{#if}' } }
  - { request: GET /c, response: { content: '<% if ( %>' } }
  - { request: GET /d, steps: [{ build-response: {} }] }
  - { request: GET /e, steps: [{ build-parameter: { name: a, builder: { freemarker-builder: { value: '<#if>' } } } }] }`,
  }).run('check mocks.yml gone.yml')
  expect(code).toBe(1)
  for (const line of [2, 3, 4, 5, 6]) expect(stdout).toContain(`mocks.yml:${line}:`)
  expect(stdout).toContain('gone.yml')
  expect(stdout).not.toContain('\u001B')
})

test('gives each kind of warning, and fails on them only with --strict', async () => {
  expect(await findings({ 'mocks.yml': DOUBTFUL })).toMatchInlineSnapshot(`
    [
      0,
      [
        "warning 10 create-response ignores the key "colour"",
        "warning 11 No rule reaches create-response "b"",
        "warning 3 GET /users/me is never reached: it is shadowed by mocks.yml:2  GET /users/:id",
        "warning 4 "pages/gone.html" names no file, so it is sent as text",
      ],
    ]
  `)
  expect(await cliIn({ 'mocks.yml': DOUBTFUL }).run('check mocks.yml --strict')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('0 errors, 4 warnings'),
  })
})

test('finds the static breaches of a contract', async () => {
  const { document, returns } = dialect('3.0.3')
  const pet = returns({ properties: { id: { type: 'integer' } } })
  expect(
    await findings({
      'api.json': document({ '/pets/{id}': get(pet), '/toys': get(returns({})) }),
      'mocks.yml': `openapi: api.json
mapping:
  - { request: GET /pets/1, response: { json: { id: one } } }
  - { request: GET /pets/2, response: { status: 500 }, contract: false }
  - { request: 'GET /pets/:id', response: { json: { id: '{{number params.id}}' } } }
  - { request: GET /cats }
  - { resource: /toys }`,
    }),
  ).toMatchInlineSnapshot(`
    [
      1,
      [
        "error 3 The OpenAPI contract of GET /pets/{id} is broken: response body /id must be integer",
        "error 6 GET /cats is no operation of api.json",
      ],
    ]
  `)
})

test('warns of a stray dash before the response', async () => {
  const files = { 'mocks.yml': 'mapping:\n  - request: GET /a\n  - response: { status: 404 }\n' }
  const { output } = await cliIn(files).run('check mocks.yml')
  expect(output).toMatch(/mocks.yml:3:5.*mapping of its own[^]*remove the dash/)
})

test('warns of values that will not be read as they were meant', async () => {
  const lines = [
    'request: { path: /a, query: { a: c++, b: A1+B2, c: ada@example.test, d: "\\\\d+", e: a.*, f: 1.5 } }',
    'request: GET /b\n  response: { json: [01234, +15550100, 71e9012, 1e3, 10.50, "007"] }',
    'resource: /c\n  data: empty.yml',
  ]
  const [, problems] = await findings({ 'mocks.yml': lines.map((line) => `- ${line}`).join('\n'), 'empty.yml': '' })
  expect(problems).toEqual([
    'warning 1 "A1+B2" is also read as a regex, and so matches other values too',
    'warning 1 "c++" is also read as a regex, and so matches other values too',
    'warning 3 YAML reads +15550100 as the number 15550100',
    'warning 3 YAML reads 01234 as the number 1234',
    'warning 3 YAML reads 71e9012 as the number Infinity',
    'warning 5 empty.yml is empty',
  ])
})

test('finds what a WireMock stub would fail on only when it is hit, and warns of what it lets pass', async () => {
  const { run } = cliIn({
    'mappings/a.json': '{"request":{"url":"/a"},"response":{"bodyFileName":"none.txt"}}',
    'other/b.json': `{"request":{'url':"/b"},"response":{"transformers":["spring-cloud-contract"]}}`,
  })
  expect(await run('check mappings')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('File not found: none.txt'),
  })
  expect((await run('check other/b.json')).stdout).toMatch(
    /WireMock lets pass[^]*"spring-cloud-contract"[^]*0 errors, 2 warnings/,
  )
})

test('warns of each part of an OpenAPI document that is not understood', async () => {
  const api = `openapi: 3.0.3
info: {}
paths:
  pets: {}
  /a:
    GET: {}
    put: {}
    post:
      parameters:
        - { name: a, in: query, schema: { pattern: '\\p{Print}' } }
        - $ref: '#/gone'
      responses:
        200:
          content: { text/plain: { example: { pattern: '(' }, examples: { far: { externalValue: a.txt } } } }
        fine: {}`
  expect(await findings({ 'mocks.yml': api })).toEqual([
    0,
    [
      'warning 10 The pattern is not a JavaScript regex, so it is not checked',
      'warning 11 The $ref #/gone names nothing in mocks.yml',
      'warning 14 An example with "externalValue" is not read',
      'warning 15 "fine" is not a status code',
      'warning 4 "pets" is ignored, because a path must begin with a slash',
      'warning 6 "GET" is ignored, because it is not a method in lower case',
      'warning 7 The operation documents no response, so it answers with an empty 200',
    ],
  ])
})

test('finds nothing wrong with paths that differ by a query', async () => {
  const paths = Object.fromEntries(
    ['/a', '/a?beta=true', '/b?act=1', '/b?act=2'].map((path) => [path, get({ description: '' })]),
  )
  expect(await findings({ 'mocks.yml': dialect('3.0.3').document(paths) })).toEqual([0, []])
})

test('warns of what it leaves out of a HAR file', async () => {
  const file = har(entry('GET /a', { text: 'a' }, { headers: { a: '\u0001' } }), { request: {} })
  expect((await findings({ 'mocks.yml': file }))[1]).toEqual([
    expect.stringMatching(/^warning \d+ The header a holds a control character/),
    expect.stringMatching(/^warning \d+ "response" is missing, so the entry is left out/),
  ])
})

test('warns of a misspelt hidden field', async () => {
  const file = '- { resource: /users, hidden: [pasword, token], data: [{ id: 1, password: a }] }'
  expect(await findings({ 'mocks.yml': file })).toEqual([0, ['warning 1 No item has the field "pasword"']])
})
