import { describe, expect, test } from 'vitest'
import { load } from '../../support/project'
import { dialect, get, underContract } from './document'

const { document, returns, parameter } = dialect('3.1.0')
const open = (paths, options?, more = {}) => load({ 'api.json': document(paths), ...more }, options)
const says = (example) => get(returns({}, example))
const giving = (type, media) => ({ description: '', content: { [type]: media } })
const DONE = { 204: { description: '' } }

test('an operation, or its responses, may be a reference', async () => {
  const { json, send } = await open(
    {
      '/a': { get: { $ref: 'read.json' } },
      '/b': { get: { responses: { $ref: 'read.json#/responses' } } },
      '/c': { get: { $ref: 'gone.json' } },
    },
    {},
    { 'read.json': JSON.stringify(says('read').get) },
  )
  expect([await json('GET /a'), await json('GET /b')]).toEqual(['read', 'read'])
  await expect(send('GET /c')).rejects.toThrow('gone.json')
})

test('a path with a fragment or a query does not hide the plain one', async () => {
  const { json } = await open({
    '/docs/{id}#link': says('link'),
    '/docs/{id}?beta=true': says('beta'),
    '/docs/{id}': says('plain'),
    '/only?act=a': says('a'),
    '/only#act=b': says('b'),
  })
  const targets = ['/docs/1', '/docs/1?beta=true', '/docs/1?beta=no', '/only?act=b', '/only', '/only?act=c']
  expect(await Promise.all(targets.map((target) => json(`GET ${target}`)))).toEqual([
    'plain',
    'beta',
    'plain',
    'b',
    'a',
    undefined,
  ])
})

describe('an event stream', () => {
  test.each([
    [{ type: 'object', properties: { n: { const: 1 } } }, 'data: {"n":1}\n\n'],
    [{ type: 'object', properties: { event: { const: 'tick' }, data: { const: 'a' } } }, 'event: tick\ndata: a\n\n'],
    [{ type: 'string', example: 'data: as written\n\n' }, 'data: as written\n\n'],
  ])('with a schema is sent as events: %#', async (schema, expected) => {
    expect(await (await open({ '/a': get(giving('text/event-stream', { schema })) })).text('GET /a')).toBe(expected)
  })

  test.each([{}, { live: true }])('is chosen by stream: true, with %j', async (openapi) => {
    const schema = { type: 'object', required: ['n'], properties: { n: { const: 1 } } }
    const content = { 'application/json': { schema }, 'text/event-stream': { schema } }
    const { text } = await open(
      { '/chat': { post: { responses: { 200: { description: '', content } } } } },
      { openapi },
    )
    const ask = (stream) => text('POST /chat', { json: { stream }, headers: { accept: 'application/json' } })
    expect([await ask(true), await ask(false)]).toEqual(['data: {"n":1}\n\n', '{"n":1}'])
  })
})

test.each([
  [{ examples: { one: { value: 7 } } }, '7'],
  [{ schema: { examples: ['a', 'b'] } }, 'a'],
  [{ content: { 'application/json': { example: { a: 1 } } } }, '{"a":1}'],
  [{ example: { a: 1, b: 2 } }, 'a,1,b,2'],
  [{ example: { a: 1, b: 2 }, explode: true }, 'a=1,b=2'],
])('the header %j is sent as %s', async (header, expected) => {
  const { send } = await open({ '/a': get({ description: '', headers: { 'X-A': header } }) })
  expect((await send('GET /a')).headers.get('x-a')).toBe(expected)
})

test('an example of a form is sent as a form', async () => {
  const { text } = await open({
    '/a': get(giving('application/x-www-form-urlencoded', { example: { a: 'x y', b: [1, 2] } })),
  })
  expect(await text('GET /a')).toBe('a=x+y&b=1&b=2')
})

describe('a contract', () => {
  const verdict = async (api, line, init?) =>
    (await underContract(api, [{ request: { method: 'ANY', path: '/*' }, response: { status: 204 } }]))
      .send(line, init)
      .then(
        () => 'passes',
        ({ message }) => message,
      )
  const taking = (...args: Parameters<typeof parameter>) =>
    document({ [args[1] === 'path' ? '/a/{a}' : '/a']: { get: { parameters: [parameter(...args)], responses: DONE } } })
  const text = (pattern) => taking('a', 'query', { type: 'string', pattern })
  const list = taking('a', 'query', { type: 'array', maxItems: 1, items: { type: 'string' } }, { explode: false })
  const label = taking('a', 'path', { type: 'integer' }, { style: 'label' })
  const deep = taking('a', 'query', { type: 'object' }, { style: 'deepObject' })

  test.each([
    ['?a=Zoë', 'passes', text('^\\p{L}+$')],
    ['?a=7', 'must match pattern', text('^\\p{L}+$')],
    ['?a=7', 'must match pattern', text('^\\p{L}\\-\\_$')],
    ['?a=😀', 'passes', text('^.$')],
    ['?a=b-', 'passes', text('^[\\w-.]+$')],
    ['?a=x%2Cy', 'passes', list],
    ['?a=x,y', 'more than 1 item', list],
    ['/.7', 'passes', label],
    ['/7', 'must begin with "."', label],
    ['?a[b]=1', 'passes', deep],
    ['?a=text', 'must be object', deep],
  ])('%s: %s', async (rest, expected, api) => {
    expect(await verdict(api, `GET /a${rest}`)).toContain(expected)
  })

  test('refuses JSON where Swagger asks for a form', async () => {
    const swagger = dialect('2.0')
    const api = swagger.document({
      '/a': { post: { parameters: [swagger.parameter('a', 'formData', { type: 'string' })], responses: DONE } },
    })
    expect(await verdict(api, 'POST /a', { json: { a: 'b' } })).toContain('expected a form')
    expect(await verdict(api, 'POST /a', { body: new URLSearchParams('a=b') })).toBe('passes')
  })

  test("lets a live document's own 404 pass, but not that of a mapping", async () => {
    const pet = returns({ type: 'object', properties: { id: { type: 'integer' } } })
    const { send, mocks } = await open(
      { '/pets/{id}': { ...get(pet), delete: { responses: DONE } } },
      { openapi: { live: true }, contract: 'api.json' },
    )
    await send('DELETE /pets/1')
    expect((await send('GET /pets/1')).status).toBe(404)
    mocks.use({ request: 'GET /pets/2', response: { status: 404 } })
    await expect(send('GET /pets/2')).rejects.toThrow('404 is not documented')
  })
})

test("with examples: 'match', a request's values choose the example of the same name", async () => {
  const named = (values) => ({
    examples: Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }])),
  })
  const paths = {
    '/pets/{id}': {
      put: {
        parameters: [parameter('id', 'path', {}, named({ cat: 2, gone: 9, renamed: 2 }))],
        requestBody: giving('application/json', named({ renamed: { name: 'Bo', age: 1 } })),
        responses: {
          200: giving('application/json', named({ dog: 'dog', cat: 'cat', renamed: 'Bo' })),
          404: giving('application/json', named({ gone: 'gone' })),
        },
      },
    },
  }
  const { json, send } = await open(paths, { openapi: { examples: 'match' } })
  expect([
    await json('PUT /pets/1'),
    await json('PUT /pets/2'),
    await json('PUT /pets/2', { json: { age: 1, name: 'Bo' } }),
    await json('PUT /pets/2', { headers: { prefer: 'example=dog' } }),
    (await send('PUT /pets/9')).status,
    await (await open(paths)).json('PUT /pets/2'),
  ]).toEqual(['dog', 'cat', 'Bo', 'dog', 404, 'dog'])
})
