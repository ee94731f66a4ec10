import { http, HttpResponse } from 'msw'
import { expect, test, vi } from 'vitest'
import { dispatch } from '../../../src/instance/dispatch'
import { folderWith, load } from '../../support/project'
import { startServer } from '../../support/server'
import { dialect, get } from './document'

const { ref, returns, document } = dialect('3.0.3')
const object = (properties, more = {}) => ({ type: 'object', properties, required: Object.keys(properties), ...more })
const string = { type: 'string' }
const SCHEMAS = {
  Pet: object({
    id: { type: 'integer', minimum: 1 },
    name: string,
    owner: ref('Owner'),
    toys: { type: 'array', items: ref('Toy') },
  }),
  Owner: object({ email: { ...string, format: 'email', example: 'none' }, city: string }),
  Toy: { oneOf: [ref('Ball'), ref('Bone')], discriminator: { propertyName: 'kind' } },
  Ball: object({ kind: string, size: { type: 'number' } }),
  Bone: object({ kind: string, taste: { enum: ['beef'] } }),
}
const PATHS = {
  '/name': get(returns(object({ name: string }))),
  '/pets': {
    post: {
      responses: {
        201: { ...returns(ref('Pet')), headers: { location: { required: true, schema: string } } },
        422: returns(object({ code: { type: 'integer' }, message: string }), { code: 7, message: 'Bad' }),
      },
    },
  },
}
const api = (more = {}) => document(PATHS, SCHEMAS, { servers: [{ url: 'http://api.test' }], ...more })
const WRONG = { request: 'GET /name', response: { json: { name: 1 } } }
const BREACH = 'response body /name must be string'
const open = (mocks, files = {}, options = {}) =>
  load({ 'mocks.yml': JSON.stringify(mocks), 'api.json': api(), ...files }, { contract: 'api.json', ...options })
const NONE = { mapping: [] }

test('holds overrides, MSW handlers, included files and onUnmatched', async () => {
  for (const source of [WRONG, http.get('/name', () => HttpResponse.json({ name: 1 }))]) {
    const { mocks, send } = await open(NONE)
    mocks.use(source)
    await expect(send('GET /name')).rejects.toThrow(BREACH)
  }
  await expect(
    (await open({ include: 'more.yml' }, { 'more.yml': JSON.stringify([WRONG]) })).send('GET /name'),
  ).rejects.toThrow(BREACH)
  const { mocks } = await open(NONE, {}, { onUnmatched: () => Response.json({ name: 1 }) })
  expect((await dispatch([mocks], new Request('http://api.test/name'))).failure.message).toContain(BREACH)
})

test("an MSW handler's body is still there once it has been checked", async () => {
  const { mocks, json } = await open(NONE)
  mocks.use(http.get('/name', () => HttpResponse.json({ name: 'Ada' })))
  expect(await json('GET /name')).toEqual({ name: 'Ada' })
})

test('holds a recording, while it is made too', async () => {
  const server = await startServer((_, response) =>
    response.setHeader('content-type', 'application/json').end('{"name":1}'),
  )
  const root = folderWith({})
  for (const variable of ['1', '']) {
    vi.stubEnv('MOCKWEAVE_RECORD', variable)
    const { send } = await open(NONE, {}, { baseUrl: server.url, record: `${root}/recorded.yml` }).finally(
      vi.unstubAllEnvs,
    )
    await expect(send(`GET ${server.url}/name`)).rejects.toThrow(BREACH)
  }
  expect(server.seen).toHaveLength(1)
})

test('applies under the servers and the base URLs, and not to what is exempt', async () => {
  const { send } = await open([{ request: 'GET /exempt', contract: false }, WRONG, { request: 'GET /cats' }])
  expect((await send('GET http://other.test/name')).status).toBe(200)
  expect((await send('GET /exempt')).status).toBe(200)
  await expect(send('GET /cats')).rejects.toThrow('GET /cats is no operation of api.json')

  const ofFile = await open({ baseUrl: 'http://local.test/v2', mapping: [WRONG, { request: 'GET /cats' }] })
  await expect(ofFile.send('GET http://local.test/v2/name')).rejects.toThrow(BREACH)
  expect((await ofFile.send('GET http://local.test/v2/cats')).status).toBe(200)
})

test('takes a list of documents', async () => {
  const other = document({ '/age': get(returns({ type: 'integer' })) }, {}, { servers: [{ url: 'http://api.test' }] })
  const { send } = await open(
    [WRONG, { request: 'GET /age', response: { json: 'old' } }],
    { 'b.json': other },
    { contract: ['api.json', 'b.json'] },
  )
  await expect(send('GET /name')).rejects.toThrow(BREACH)
  await expect(send('GET /age')).rejects.toThrow('must be integer')
})

test.each([
  [{ type: 'http', scheme: 'bearer' }, '', { authorization: 'Bearer a' }, { authorization: 'Bearer undefined' }],
  [{ type: 'http', scheme: 'basic' }, '', { authorization: 'Basic YTpi' }, { authorization: 'Bearer a' }],
  [{ type: 'oauth2' }, '', { authorization: 'Bearer a' }, {}],
  [{ type: 'apiKey', in: 'header', name: 'X-Key' }, '', { 'x-key': 'a' }, { 'x-key': '' }],
  [{ type: 'apiKey', in: 'cookie', name: 'sid' }, '', { cookie: 'sid=a' }, { cookie: 'other=a' }],
  [{ type: 'apiKey', in: 'query', name: 'key' }, '?key=a', {}, {}],
])('a request to the document as a source needs the credentials of %j', async (scheme, query, good, bad) => {
  const files = { 'api.json': api({ security: [{ main: [] }], components: { securitySchemes: { main: scheme } } }) }
  const { send } = await load(files, { contract: 'api.json' })
  expect((await send(`GET /name${query}`, { headers: good })).status).toBe(200)
  await expect(send('GET /name', { headers: bad })).rejects.toThrow('request has no credentials')
  expect((await (await load(files)).send('GET /name')).status).toBe(200)
})

const filling = async (response) =>
  (await open([{ request: 'POST /pets', response: { fill: true, ...response } }])).send('POST /pets?n=Ada')

test('fill takes the rest from the contract, at any depth', async () => {
  const response = await filling({
    json: { name: '{{query.n}}', owner: { city: 'Oslo' }, toys: [{ kind: 'Bone' }, { size: 2 }] },
  })
  expect([response.status, response.headers.get('location')]).toEqual([201, 'string'])
  expect(await response.json()).toEqual({
    id: 1,
    name: 'Ada',
    owner: { email: 'user@example.com', city: 'Oslo' },
    toys: [
      { kind: 'Bone', taste: 'beef' },
      { kind: 'Ball', size: 2 },
    ],
  })
})

test('fill starts from the example of its status, and mends nothing that is given', async () => {
  expect(await (await filling({ status: 422, json: { message: 'No' } })).json()).toEqual({ code: 7, message: 'No' })
  expect(await (await filling({ status: 422 })).json()).toEqual({ code: 7, message: 'Bad' })
  await expect(filling({ json: { name: 1 } })).rejects.toThrow(BREACH)
})

test("fill uses a file's contract, in an override too, and says so if there is none", async () => {
  const mapping = { request: 'GET /name', response: { fill: true } }
  const { mocks, json } = await open({ openapi: 'api.json' }, {}, { contract: undefined })
  mocks.use(mapping)
  expect(await json('GET /name')).toEqual({ name: 'string' })
  await expect((await load(JSON.stringify([mapping]))).send('GET /name')).rejects.toThrow('"fill" needs a contract')
})

test.each([
  ['integer', undefined],
  ['integer', [{ id: 4 }, { id: 2 }]],
  ['string', [{ id: 'pet_1' }]],
])('the filled items of a list have different ids of type %s, with the example %j', async (type, example) => {
  const paths = { '/pets': get(returns({ type: 'array', items: object({ id: { type } }) }, example)) }
  const mapping = [{ request: 'GET /pets', response: { fill: true, json: [{}, {}, {}, {}] } }]
  const { json } = await open({ mapping }, { 'api.json': document(paths) })
  expect(new Set((await json('GET /pets')).map(({ id }) => id)).size).toBe(4)
})
