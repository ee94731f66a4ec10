import { describe, expect, test } from 'vitest'
import { load, loadError } from '../../support/project'

const byQuery = (value: string, root = '') => `${root}\nmapping: [{ request: { path: /, query: { v: ${value} } } }]`

test.for([
  ['1.5', '', 'v=1.5', 'v=105'],
  ["'1.00'", '', 'v=1.00', 'v=1000'],
  ['+15550100', '', 'v=%2B15550100', 'v=15550100'],
  ['a.c', '', 'v=abc', 'v=ab'],
  ['a.c', 'literal: true', 'v=a.c', 'v=abc'],
  ["'*/*'", 'literal: true', 'v=*/*', 'v=/'],
  ['{ matches: a.c }', 'literal: true', 'v=abc', 'v=ab'],
  ['[a, b]', '', 'v=b&v=c&v=a', 'v=a'],
])('the value %s, with "%s", takes %s and not %s', async ([value, root, fits, other]) => {
  const { text } = await load(byQuery(value, root))
  expect([await text(`GET /?${fits}`), await text(`GET /?${other}`)]).toEqual(['', undefined])
})

test("literal holds for the instance's overrides and patterns, and not for an included file", async () => {
  const { mocks, text } = await load({ 'mocks.yml': 'literal: true\ninclude: old.yml', 'old.yml': byQuery('a.c') })
  mocks.use({ request: { path: '/', query: { v: 'a.*' } }, response: { body: 'override' } })
  expect(await text('GET /?v=abc')).toBe('')
  expect(['a.c', 'abc'].map((v) => mocks.requests({ query: { v } }).length)).toEqual([0, 1])
})

describe('numbers and the order of keys stay as written', () => {
  const JSON_TEXT = '{"2024":10.50,"2023":[12345678901234567.89,1e3,-0.0,12345678.90],"a":{"9":1.0,"1":2}}'

  test.for([
    ['mocks.yml', `request: GET /\nresponse: { json: ${JSON_TEXT} }`],
    ['mocks.json', `{ "request": "GET /", "response": { "json": ${JSON_TEXT} } }`],
    ['stub.json', `{ "request": { "url": "/" }, "response": { "jsonBody": ${JSON_TEXT} } }`],
    ['state.yml', `state: { a: ${JSON_TEXT} }\nmapping: [{ request: GET /, response: { json: '{{state.a}}' } }]`],
  ])('in %s', async ([name, content]) => {
    expect(await (await load({ [name]: content })).text('GET /')).toBe(JSON_TEXT)
  })

  test('beside templates, and from the request', async () => {
    const { text } = await load(
      "request: POST /\nresponse: { json: { 2: 1.10, 1: '{{json.[2024]}}', all: '{{json}}', zip: 007 } }",
    )
    expect(await text('POST /', { body: JSON_TEXT })).toBe(`{"2":1.10,"1":10.50,"all":${JSON_TEXT},"zip":7}`)
  })

  test('in state', async () => {
    const { text } = await load(
      "state: { a: 1.10 }\nmapping: [{ set: { b: 2.20 }, response: { json: ['{{state.a}}', '{{state.b}}'] } }]",
    )
    expect(await text('GET /')).toBe('[1.10,2.20]')
  })

  test('in a resource, through each change', async () => {
    const { text } = await load('resource: /a\ndata: [{ id: 1, 9: 1.50, 8: 2.50 }]')
    await text('POST /a', { body: JSON_TEXT })
    await text('PATCH /a/1', { body: '{"8":2.5,"7":3.00}' })
    expect(await text('GET /a')).toBe(`[{"id":1,"9":1.50,"8":2.5,"7":3.00},{"id":2,${JSON_TEXT.slice(1)}]`)
  })
})

describe('JSONPath as JavaScript knows it', () => {
  const json = {
    items: [
      { sku: 'A1', tags: [] },
      { sku: 'B2', tags: ['x'] },
    ],
    o: { a: 1, b: 2 },
    own: { length: 7 },
  }

  test.for([
    ['$.items[(@.length-1)].sku', 'B2'],
    ['$.o.*~', ['a', 'b']],
    ["$.items[?(@.sku.startsWith('B'))].sku", ['B2']],
    ['$.items.length', 2],
    ['$.items[?(@.tags.length > 0)].sku', ['B2']],
    ['$.o.a^.b', 2],
    ["$.o[?(@property != 'a')]", [2]],
    ['$.own.length', 7],
    ['$.items.length()', 2],
    ["$.items[?(@.sku in ['A1'])].sku", ['A1']],
  ] as const)('%s', async ([path, found]) => {
    const request = { method: 'POST', jsonPath: { [path]: String([found].flat()[0]) } }
    const { json: send } = await load(JSON.stringify({ request, response: { json: `{{jsonPath "${path}"}}` } }))
    expect(await send('POST /', { json })).toEqual(found)
    expect(await send('POST /', { json: { items: [], o: {} } })).toBeUndefined()
  })

  test.for([
    ["$.a[?(@.b.startWith('B'))]", 'Did you mean "startsWith"?'],
    ["$.a[?(@.b.startsWith('B') && @.c = 1)]", 'Write =='],
    ["$.a[?(@.b.startsWith('B') &&)]", 'Expected expression'],
    ['$.a[(@.length-1)][', 'Invalid JSONPath'],
    ['$.a[?(@.b = 1)]', 'Unknown operator'],
    ['$.a.lenght()', 'Did you mean "length"?'],
  ])('%s is an error', async ([path, message]) => {
    expect(await loadError(JSON.stringify({ request: { jsonPath: { [path]: 'a' } } }))).toContain(message)
  })

  test("parsing keeps Jayway's dialect, and an expression from a request is no script", async () => {
    expect(await loadError('parsing: { JSONPath: { a: "$.a[(@.length-1)]" } }\nmapping: []')).toContain(
      'Invalid JSONPath',
    )
    const { send } = await load("request: POST /\nresponse: { json: '{{jsonPath query.path}}' }")
    await expect(send('POST /?path=$.items[(@.length-1)]', { json })).rejects.toThrow('Invalid JSONPath')
  })
})
