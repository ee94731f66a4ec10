import { expect, test } from 'vitest'
import { load } from '../../support/project'
import { dialect, get, underContract } from './document'

const { ref, returns, takes, parameter, document } = dialect('3.1.0')
const [string, integer] = [{ type: 'string' }, { type: 'integer' }]
const object = (properties, more = {}) => ({ type: 'object', properties, required: Object.keys(properties), ...more })
const DONE = { 204: { description: '' } }

/** The breach, if there is one. */
async function verdict(api, line, response, init?) {
  const { send } = await underContract(api, [{ request: 'ANY /*', response }])
  return send(line, init).then(
    () => 'passes',
    (error) => error.message,
  )
}
const ofAnswer = (schema, schemas, json) =>
  verdict(document({ '/it': get(returns(schema)) }, schemas), 'GET /it', { json })
const ofRequest = (operation, line, init?, schemas?) =>
  verdict(document({ '/it': { post: { ...operation, responses: DONE } } }, schemas), line, { status: 204 }, init)

const kinds = (more) => object({ kind: string }, { discriminator: { propertyName: 'kind', ...more } })
const heirs = { Cat: { allOf: [ref('Pet')] }, Dog: { allOf: [ref('Pet'), object({ bark: string })] } }
const choices = { oneOf: [ref('Cat'), ref('Dog')] }

test.each(
  Object.entries({
    'oneOf with a mapping': {
      Pet: { ...kinds({ mapping: { cat: 'Cat', dog: ref('Dog').$ref } }), ...choices },
      Cat: {},
      Dog: object({ bark: string }),
    },
    'oneOf by name': { Pet: { ...kinds(), ...choices }, Cat: {}, Dog: object({ bark: string }) },
    allOf: { Pet: kinds(), ...heirs },
    'oneOf and allOf': { Pet: { ...kinds(), ...choices }, ...heirs },
  }),
)('a discriminator chooses the schema: %s', async (_name, schemas) => {
  for (const schema of [ref('Pet'), { allOf: [ref('Pet')] }]) {
    expect(await ofAnswer(schema, schemas, { kind: 'dog' })).toContain("required property 'bark'")
    for (const pet of [{ kind: 'cat' }, { kind: 'dog', bark: 'loud' }])
      expect(await ofAnswer(schema, schemas, pet)).toBe('passes')
  }
})

test('a +json range takes application/json', async () => {
  const { send } = await load({ 'api.json': document({ '/it': get(returns(integer)) }) })
  const response = await send('GET /it', { headers: { accept: 'application/vnd.github.v3+json' } })
  expect([response.status, response.headers.get('content-type')]).toEqual([200, 'application/json'])
})

test('a parameter may stretch over segments', async () => {
  const parameters = [parameter('path', 'path', { ...string, pattern: '^src/' }, { 'x-multi-segment': true })]
  const api = document({
    '/contents/{path}': { parameters, ...get(returns(string, 'file')) },
    '/contents/{path}/history': { parameters, ...get(returns(string, 'history')) },
  })
  const { json } = await load({ 'api.json': api }, { contract: 'api.json' })
  expect([await json('GET /contents/src/a.js'), await json('GET /contents/src/a/b/history')]).toEqual([
    'file',
    'history',
  ])
})

test.each([
  ['https://{a}.pets.test/v1', { default: 'eu' }, 'https://us.pets.test/v1', 'https://us.cats.test/v1'],
  ['https://pets.test/{a}', { default: 'v1' }, 'https://pets.test/v2', 'https://pets.test'],
  ['https://pets.test{a}', { default: '/v1' }, 'https://pets.test/v2', 'https://cats.test/v2'],
  ['https://pets.test:{a}', { default: '443' }, 'https://pets.test:8443', 'https://cats.test:8443'],
  ['{a}/v1', { default: 'https://pets.test' }, 'http://localhost:1/v1', 'http://localhost:1/v2'],
  ['https://{a}.pets.test', { default: 'eu', enum: ['eu', 'us'] }, 'https://us.pets.test', 'https://xx.pets.test'],
])('the server %s takes other values of %j', async (url, a, good, bad) => {
  const { send } = await load({
    'api.json': document({ '/it': get(returns(integer)) }, {}, { servers: [{ url, variables: { a } }] }),
  })
  expect([(await send(`GET ${good}/it`)).status, await send(`GET ${bad}/it`)]).toEqual([200, undefined])
})

test.each([
  [{ $ref: '#thing' }, { A: { $anchor: 'thing', ...integer } }],
  [ref('A'), { A: { $id: 'https://pets.test/a', $ref: '#/$defs/n', $defs: { n: integer } } }],
  [
    ref('A'),
    {
      A: { $id: 'https://pets.test/a', $ref: 'b#n' },
      B: { $id: 'https://pets.test/b', $defs: { n: { $anchor: 'n', ...integer } } },
    },
  ],
  [ref('A'), { A: { $id: 'https://pets.test/a', ...ref('B') }, B: integer }],
])('%j is resolved in %j', async (schema, schemas) => {
  expect([await ofAnswer(schema, schemas, 1), await ofAnswer(schema, schemas, 'a')]).toEqual([
    'passes',
    expect.stringContaining('must be integer'),
  ])
})

test('an anchor that is not there is an error', async () => {
  expect(await ofAnswer({ $ref: '#thing' }, {}, 1)).toContain('names nothing')
})

test('OpenAPI 3.2', async () => {
  const content = (type, media) => ({ responses: { 200: { content: { [type]: media } } } })
  const wholeQuery = {
    name: 'q',
    in: 'querystring',
    content: { 'application/x-www-form-urlencoded': { schema: object({ n: integer }) } },
  }
  const api = dialect('3.2.0').document({
    '/it': {
      query: {
        parameters: [wholeQuery],
        ...content('application/json', { examples: { a: { dataValue: ['found'] } } }),
      },
      additionalOperations: {
        COPY: content('text/csv', { examples: { a: { dataValue: [[1, 2]], serializedValue: '1,2' } } }),
      },
      get: content('application/jsonl', { itemSchema: object({ n: integer }) }),
      post: content('text/event-stream', { itemSchema: object({ event: { const: 'tick' }, data: string }) }),
    },
  })
  const { text } = await load({ 'api.json': api }, { contract: 'api.json' })
  expect(await Promise.all(['QUERY /it?n=1', 'COPY /it', 'GET /it', 'POST /it'].map((line) => text(line)))).toEqual([
    '["found"]',
    '1,2',
    '{"n":0}\n',
    'event: tick\ndata: string\n\n',
  ])
  await expect(text('QUERY /it?n=a')).rejects.toThrow('request query /n must be integer')
  const lines = { headers: { 'content-type': 'application/jsonl' }, body: '{"n":1}\n{"n":"a"}\n' }
  expect(await verdict(api, 'GET /it', lines)).toContain('response body item 2 /n must be integer')
})

test('an empty body is neither JSON nor XML, but may be text', async () => {
  const offering = (type) =>
    document({ '/it': get({ content: { 'application/json': { schema: string }, [type]: { schema: string } } }) })
  expect(await verdict(offering('application/xml'), 'GET /it', {})).toContain('response body is missing')
  expect(await verdict(offering('text/plain'), 'GET /it', {})).toBe('passes')
})

test.each([
  [integer, {}, 'p=1', 'p=1&p=abc'],
  [{ enum: [1, 2] }, {}, 'p=2', 'p=3'],
  [{ ...string, format: 'url' }, {}, 'p=http://localhost:3000/a', 'p=none'],
  [
    {
      oneOf: [
        { ...integer, maximum: 5 },
        { ...string, minLength: 3 },
      ],
    },
    {},
    'p=777',
    'p=77',
  ],
  [{ oneOf: [{ enum: ['all'] }, { type: 'array', items: integer }] }, {}, 'p=all', 'p=none'],
  [{ type: ['integer', 'null'] }, {}, 'p=', 'p=a'],
  [integer, { allowEmptyValue: true }, 'p=', 'p=a'],
  [{ type: 'array', items: integer }, { explode: false }, 'p=', 'p=1&p=a'],
  [{ type: 'object', additionalProperties: integer }, { required: true }, 'a=1&other=x', 'a=x'],
  [undefined, { content: { 'text/plain': { schema: { ...string, maxLength: 2 } } } }, 'p=12', 'p=123'],
])('a query parameter of %j %j passes as %s, and not as %s', async (schema, more, good, bad) => {
  const operation = { parameters: [parameter('p', 'query', schema, more), parameter('other', 'query', string)] }
  expect(await ofRequest(operation, `POST /it?${good}`)).toBe('passes')
  expect(await ofRequest(operation, `POST /it?${bad}`)).toContain('request query p')
})

test('a required property that is readOnly behind allOf is not asked of a request', async () => {
  const schemas = { Id: { ...integer, readOnly: true } }
  expect(await ofRequest(takes(object({ id: { allOf: [ref('Id')] } })), 'POST /it', { json: {} }, schemas)).toBe(
    'passes',
  )
})

const formOf = (type, properties, encoding?) => ({
  requestBody: { content: { [type]: { schema: object(properties), encoding } } },
})
const integers = { type: 'array', items: integer }

test.each([
  [integers, { explode: false }, 'p=1,N'],
  [integers, { style: 'pipeDelimited', explode: false }, 'p=1|N'],
  [integers, { contentType: 'application/json' }, 'p=[1,N]'],
  [object({ x: integer }), { style: 'deepObject' }, 'p[x]=N'],
  [object({ x: integer }), { explode: true }, 'x=N'],
])("a form's property of %j is read by its encoding %j", async (p, encoding, text) => {
  const operation = formOf('application/x-www-form-urlencoded', { p }, { p: encoding })
  const post = (body) => ofRequest(operation, 'POST /it', { body: new URLSearchParams(body) })
  expect([await post(text.replace('N', '2')), await post(text)]).toEqual([
    'passes',
    expect.stringContaining('must be integer'),
  ])
})

test("a file's length is its size, and a part of JSON is read", async () => {
  const operation = formOf('multipart/form-data', {
    file: { ...string, format: 'binary', minLength: 10 },
    about: object({ x: integer }),
  })
  const post = (size, x) => {
    const body = new FormData()
    body.set('file', new Blob([new Uint8Array(size)]), 'a')
    body.set('about', new Blob([JSON.stringify({ x })], { type: 'application/json' }))
    return ofRequest(operation, 'POST /it', { body })
  }
  expect(await post(10, 1)).toBe('passes')
  expect(await post(9, 'a')).toMatch(/file must NOT have fewer[^]*about\/x must be integer/)
})

test.each([
  [integer, 1, 2],
  [{ type: 'boolean' }, true, false],
])('a discriminator may be of %j', async (kind, cat, dog) => {
  const schemas = {
    Pet: { ...choices, discriminator: { propertyName: 'kind', mapping: { [`${cat}`]: 'Cat', [`${dog}`]: 'Dog' } } },
    Cat: object({ kind }),
    Dog: object({ kind, bark: string }),
  }
  expect(await ofAnswer(ref('Pet'), schemas, { kind: cat })).toBe('passes')
  expect(await ofAnswer(ref('Pet'), schemas, { kind: dog })).toContain("required property 'bark'")
  const { json } = await load({ 'api.json': document({ '/it': get(returns(ref('Pet'))) }, schemas) })
  expect(await json('GET /it')).toEqual({ kind: cat })
})

test('defaultMapping takes the values that name no variant', async () => {
  const schemas = { Pet: { ...kinds({ defaultMapping: 'Dog' }), ...choices }, Cat: {}, Dog: object({ bark: string }) }
  expect(await ofAnswer(ref('Pet'), schemas, { kind: 'fox' })).toContain("required property 'bark'")
  expect(await ofAnswer(ref('Pet'), schemas, { kind: 'fox', bark: 'shrill' })).toBe('passes')
})

test.each([{ oneOf: [{ $ref: 'cat.json' }, { $ref: 'dog.json' }] }, {}])(
  'a mapping may name files: %j',
  async (more) => {
    const heir = (own) => JSON.stringify({ allOf: [{ $ref: 'pet.json' }, own] })
    const { send } = await load({
      'mocks.yml': JSON.stringify({
        openapi: 'api.json',
        mapping: [{ request: 'GET /it', response: { json: { kind: '{{query.kind}}' } } }],
      }),
      'api.json': document({ '/it': get(returns({ $ref: 'models/pet.json' })) }),
      'models/pet.json': JSON.stringify({ ...kinds({ mapping: { c: 'cat.json', d: './dog.json' } }), ...more }),
      'models/cat.json': heir({}),
      'models/dog.json': heir(object({ bark: string })),
    })
    expect((await send('GET /it?kind=c')).status).toBe(200)
    await expect(send('GET /it?kind=d')).rejects.toThrow("required property 'bark'")
  },
)
