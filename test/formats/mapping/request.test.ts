import { gzipSync, deflateSync, deflateRawSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { load } from '../../support/project'

type Sent = string | [string, RequestInit]
const get = (headers: Record<string, string>): Sent => ['GET /', { headers }]
const post = (body: unknown, headers: Record<string, string> = {}): Sent => [
  'POST /',
  { body: body as BodyInit, headers },
]
const typed = (body: unknown, type: string) => post(body, { 'content-type': type })
const FORM = 'application/x-www-form-urlencoded'

const FILES = {
  'schema.json': '{ "required": ["a"] }',
  'a.xsd': '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a" type="int"/></schema>',
  'body.txt': 'exactly',
}

function upload(name: string) {
  const form = new FormData()
  form.append('title', 'Café')
  form.append('photo', new File(['abc'], name, { type: 'image/png' }))
  return post(form)
}

/** Each row is a pattern, requests that it takes, and requests that it leaves. */
function table(rows: [string, Sent[], Sent[]][]) {
  test.each(rows)('%s', async (pattern, taken, left) => {
    const { send } = await load({ 'mocks.yml': `mapping:\n  - request: ${pattern}`, ...FILES })
    const matches = async (sent: Sent) => Boolean(await (typeof sent === 'string' ? send(sent) : send(...sent)))
    expect(await Promise.all([...taken, ...left].map(matches))).toEqual([
      ...taken.map(() => true),
      ...left.map(() => false),
    ])
  })
}

describe('method and path', () => {
  table([
    ['{}', ['GET /any/thing'], ['POST /']],
    ['{ method: [post, PUT] }', ['POST /', 'PUT /'], ['GET /']],
    ['{ method: any }', ['DELETE /', 'GET /'], []],
    [
      'GET /users/:id',
      ['GET /users/1', 'GET /users/1/', 'GET /users/a%2Fb'],
      ['GET /users/', 'GET /users//', 'GET /users/1/x'],
    ],
    ['GET /files/*', ['GET /files', 'GET /files/a/b'], ['GET /filesx']],
    ['GET /a.b/c:run/*/(x)', ['GET /a.b/c:run/*/(x)'], ['GET /aXb/c:run/*/(x)', 'GET /a.b/c:stop/*/(x)']],
    ['GET /café au lait', ['GET /caf%C3%A9%20au%20lait'], ['GET /cafe']],
    ['GET /s?q=a.c&e=', ['GET /s?e&q=a.c&z=1'], ['GET /s?q=abc&e=', 'GET /s?q=a.c']],
    ['GET https://Shop.test:443/a', ['GET https://shop.test/a'], ['GET http://shop.test/a', 'GET /a']],
    [String.raw`{ uri: '/p/\d+' }`, ['GET /p/12?x=1'], ['GET /p/12/x', 'GET /x/p/1']],
    ['{ uri: /é/.* }', ['GET /%C3%A9/x'], ['GET /%C3%A9%2Fx']],
  ])
})

describe('matchers', () => {
  table([
    ['{ query: { a: 007 } }', ['GET /?a=007'], ['GET /?a=7', 'GET /']],
    ['{ query: { a: 1.10 } }', ['GET /?a=1.10'], ['GET /?a=1.1']],
    ['{ query: { a: "1+1" } }', ['GET /?a=1%2B1', 'GET /?a=111'], ['GET /?a=1112']],
    [String.raw`{ query: { a: 'x\.y' } }`, ['GET /?a=x.y', 'GET /?a=x%5C.y'], ['GET /?a=xzy']],
    ['{ query: { a: { equals: a.c } } }', ['GET /?a=a.c'], ['GET /?a=abc']],
    ['{ query: { a: { contains: b, matches: "a.*" } } }', ['GET /?a=ab'], ['GET /?a=b&a=a', 'GET /']],
    ['{ query: { a: { oneOf: [1, "."] } } }', ['GET /?a=1', 'GET /?a=.'], ['GET /?a=2']],
    ['{ query: { a: { exists: true } } }', ['GET /?a'], ['GET /']],
    ['{ query: { a: { exists: false } } }', ['GET /'], ['GET /?a=']],
    ['{ query: { a: { not: x } } }', ['GET /', 'GET /?a=y'], ['GET /?a=x']],
    ['{ query: { a: ".*" } }', ['GET /?a='], ['GET /']],
  ])
})

describe('headers and body', () => {
  table([
    ['{ headers: { X-A: b } }', [get({ 'x-a': 'b' }), get({ 'x-a': 'a, b' })], [get({ 'x-a': 'B' })]],
    ['{ header: { x-a: b.* } }', [get({ 'X-A': 'bc' })], ['GET /']],
    [
      '{ cookies: { id: a b } }',
      [get({ cookie: 'x=1; id=a%20b' }), get({ cookie: 'id="a b"' })],
      [get({ cookie: 'xid=a b' })],
    ],
    [
      '{ method: POST, form: { title: Café } }',
      [typed('title=Caf%C3%A9', FORM), upload('a.png')],
      [post('title=Café')],
    ],
    ['{ method: POST, form: { photo: .*png } }', [upload('a.png')], [upload('a.gif')]],
    ['{ method: POST, body: { contains: b } }', [post('abc')], [post('ac'), 'POST /']],
    ['{ method: POST, body: { equals: "" } }', ['POST /'], [post('a')]],
    ['{ method: POST, body: { exists: false } }', ['POST /'], [post('a')]],
    ['{ method: POST, file: body.txt }', [post('exactly')], [post('exactlY')]],
    [
      '{ method: POST, json: { a: [1, { b: null }] } }',
      [post('{"a":[1.0,{"b":null,"c":1}],"z":1}')],
      [post('{"a":["1",{"b":null}]}'), post('{"a":[1,{}]}'), post('{"a":[1,{"b":null},2]}'), post('{"a":'), 'POST /'],
    ],
    [
      '{ method: POST, json: { a: 9007199254740993 } }',
      [post('{"a":9007199254740993}')],
      [post('{"a":9007199254740992}')],
    ],
    ['{ method: POST, jsonPath: { "$.a[*].b": 2 } }', [post('{"a":[{"b":1},{"b":2}]}')], [post('{"a":[]}')]],
    ['{ method: POST, jsonPath: { a: { exists: false } } }', [post('{}')], [post('{"a":1}'), post('{')]],
    [
      '{ method: POST, xpath: { "//m:b": 2 } }',
      [post('<a><m:b xmlns:m="u">2</m:b></a>')],
      [post('<a><b>2</b></a>'), post('<a>')],
    ],
    ['{ method: POST, xpath: { "count(//b)": 2 } }', [post('<a><b/><b/></a>')], [post('<a/>')]],
    ['{ method: POST, schema: { type: array } }', [post('[]')], [post('{}'), post('[')]],
    ['{ method: POST, schema: schema.json }', [post('{"a":1}')], [post('{}')]],
    ['{ method: POST, schema: a.xsd }', [post('<a>1</a>')], [post('<a>x</a>'), post('<a'), 'POST /']],
    [
      '{ graphql: { operation: Me, variables: { id: 1 } } }',
      [
        post('{"query":"# query No\\nfragment F on U { query } query Me($id: ID) { me }","variables":{"id":1,"x":2}}'),
        post('{"query":"query A { a } query Me { b }","operationName":"Me","variables":{"id":1}}'),
        'GET /?query=query+Me{a}&variables={"id":1}',
      ],
      [post('{"query":"query Me { me }"}'), post('{"query":"{ Me }","variables":{"id":1}}'), post('x')],
    ],
  ])
})

describe('requests as clients send them', () => {
  const json = '{"a":"é€"}'
  const encoded = (body: unknown, encoding: string) => post(body, { 'content-encoding': encoding })
  table([
    [
      '{ method: POST, json: { a: é€ } }',
      [
        post(`\ufeff${json}`),
        typed(json, 'application/vnd.api+json'),
        typed(json, 'application/json; charset=no-such'),
        typed(Buffer.from(json, 'utf16le'), 'application/json; charset="UTF-16LE"'),
        typed(Buffer.from('{"a":"\xe9\x80"}', 'latin1'), 'application/json; charset=windows-1252'),
        typed(Buffer.from('{"a":"\xe9\xa4"}', 'latin1'), 'application/json; charset=iso-8859-15'),
        encoded(gzipSync(json), 'gzip'),
        encoded(deflateSync(json), 'deflate'),
        encoded(deflateRawSync(json), 'Deflate'),
        encoded(json, 'gzip'),
      ],
      [encoded(gzipSync(json).subarray(0, 15), 'gzip')],
    ],
    [
      '{ method: POST, xpath: { /a: € } }',
      [post(Buffer.from('<?xml version="1.0" encoding="ISO-8859-15"?><a>\xa4</a>', 'latin1'))],
      [],
    ],
    ['{ method: POST, form: { a: é b } }', [typed('a=%E9+b', `${FORM}; charset=ISO-8859-1`)], [typed('a=%', FORM)]],
    ['GET /100%/:x', ['GET /100%/%E0%A4%A', 'GET /100%25/%'], ['GET /100%2/x']],
    ['{ query: { a: 2, b: "" } }', ['GET /?a=1&a=2&b', 'GET /?&&=&b=&a=2&c=%zz'], ['GET /?a=1,2&b']],
    ['{ query: { __proto__: 1 } }', ['GET /?__proto__=1'], ['GET /']],
    ['{ method: POST, json: { __proto__: {} } }', [post('{"__proto__":{}}')], [post('{}')]],
  ])
})

test('parsing gives text for content, and a mapping overrides the root', async () => {
  const { text } = await load(`
parsing:
  XPath: { x: //b }
  JSONPath: { j: a, own: a }
  Regex: { group: 'n(\\d)', whole: '\\d+' }
mapping:
  - request: { method: POST, content: { own: '' } }
    parsing: { JSONPath: { own: missing } }
    response: { body: '{{parsing.x}}|{{parsing.j}}|{{parsing.group}}|{{parsing.whole}}' }`)
  expect(await text('POST /', { body: '<a><b>12</b><b>n3</b></a>' })).toBe('12||3|12')
  expect(await text('POST /', { body: '{"a": {"b": [true]}}' })).toBe('|{"b":[true]}||')
  expect(await text('POST /', { body: '{"a": null}' })).toBe('|||')
})

test('XPath keeps document order and counts each node once in a large set', async () => {
  const { json } = await load(`
request: POST /
response:
  json: ['{{xpath "count(//v | //i/v)"}}', '{{xpath "(//v | //i)[last()]"}}', '{{xpath "string(//i[40]/preceding-sibling::i)"}}', '{{xpath "//i[40]/preceding-sibling::i[1]"}}']`)
  const items = Array.from({ length: 50 }, (_, index) => `<i><v>${index + 1}</v></i>`)
  expect(await json('POST /', { body: `<r>${items.join('')}</r>` })).toEqual([50, '50', '1', '39'])
})
