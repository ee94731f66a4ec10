import { describe, expect, test } from 'vitest'
import { load } from '../../support/project'
import { dialect, get, underContract, VERSIONS } from './document'

const integer = { type: 'integer' }
const integers = { type: 'array', items: integer }
const DONE = { 204: { description: '' } }

describe.each(VERSIONS)('a contract of version %s', (version) => {
  const { isSwagger, ref, returns, takes, parameter, nullable, document } = dialect(version)
  const api = document(
    {
      '/pets/{id}': {
        parameters: [parameter('id', 'path', integer, { required: true })],
        get: {
          operationId: 'getPet',
          parameters: [parameter('ids', 'query', integers, { explode: false }), parameter('X-Page', 'header', integer)],
          responses: { 200: returns(ref('Pet')) },
        },
      },
      '/pets': { post: { ...takes(ref('Pet')), responses: { ...DONE, 422: { description: '' } } } },
      '/login': {
        post: {
          responses: DONE,
          ...(isSwagger
            ? { parameters: [parameter('pin', 'formData', integer, { required: true })] }
            : {
                requestBody: {
                  content: Object.fromEntries(
                    ['application/x-www-form-urlencoded', 'multipart/form-data'].map((type) => [
                      type,
                      { schema: { required: ['pin'], properties: { pin: integer } } },
                    ]),
                  ),
                },
              }),
        },
      },
    },
    {
      Stored: { properties: { id: { ...integer, readOnly: true }, pin: { ...integer, writeOnly: true } } },
      Pet: {
        allOf: [
          ref('Stored'),
          { required: ['id', 'pin', 'name'], properties: { name: nullable('string'), mother: ref('Pet') } },
        ],
      },
    },
  )
  const answering = (request, response, more = {}) => underContract(api, [{ request, response, ...more }])
  const pet = { id: 1, name: null }

  test('tells the operation, the pointers and the line of the mock', async () => {
    const { send } = await load({
      'mocks.yml':
        'openapi: api.json\nmapping:\n  - request: GET /pets/:id\n    response: { json: { id: one, name: 2 } }',
      'api.json': api,
    })
    const message = await send('GET /pets/1').catch((error) => error.message)
    expect(message).toMatchSnapshot()
  })

  test.each([
    [{ json: { ...pet, mother: { name: 'Bo' } } }, "/mother must have required property 'id'"],
    [{ json: { ...pet, pin: 1 } }, '/pin is writeOnly'],
    [{ status: 500 }, 'status 500 is not documented'],
    [{ body: 'Rex' }, 'content type text/plain'],
    [{}, 'body is missing'],
  ])('fails the response %j', async (response, finding) => {
    await expect((await answering('GET /pets/:id', response)).send('GET /pets/1')).rejects.toThrow(finding)
  })

  test('checks parameters', async () => {
    const { send, json } = await answering('GET /pets/:id', { json: pet })
    expect(await json('GET /pets/1?ids=1,2', { headers: { 'x-page': '2' } })).toEqual(pet)
    await expect(send('GET /pets/rex')).rejects.toThrow('request path id must be integer')
    await expect(send('GET /pets/1?ids=1,x')).rejects.toThrow('request query ids/1 must be integer')
    await expect(send('GET /pets/1', { headers: { 'x-page': 'x' } })).rejects.toThrow('request header X-Page')
  })

  test('checks a JSON body', async () => {
    const { send } = await answering('POST /pets', { status: 204 })
    expect((await send('POST /pets', { json: { name: 'Rex', pin: 1 } })).status).toBe(204)
    await expect(send('POST /pets', { json: { name: 'Rex' } })).rejects.toThrow("required property 'pin'")
    await expect(send('POST /pets', { json: { ...pet, pin: 1 } })).rejects.toThrow('/id is readOnly')
    await expect(send('POST /pets')).rejects.toThrow('request body is missing')
  })

  test('checks a form', async () => {
    const { send } = await answering('POST /login', { status: 204 })
    const multipart = new FormData()
    multipart.set('pin', '1')
    for (const body of [multipart, new URLSearchParams('pin=1')])
      expect((await send('POST /login', { body })).status).toBe(204)
    await expect(send('POST /login', { body: new URLSearchParams('pin=x') })).rejects.toThrow('pin must be integer')
  })

  test('lets a bad request pass that gets a documented 4xx', async () => {
    expect((await (await answering('POST /pets', { status: 422 })).send('POST /pets', { json: {} })).status).toBe(422)
    await expect((await answering('POST /pets', { status: 400 })).send('POST /pets', { json: {} })).rejects.toThrow(
      '400',
    )
  })

  test('fails what is no operation, unless the mapping is exempt', async () => {
    await expect((await answering('GET /cats', {})).send('GET /cats')).rejects.toThrow('is no operation of api.json')
    expect((await (await answering('GET /cats', {}, { contract: false })).send('GET /cats')).status).toBe(200)
  })

  test("finds operations under the file's base URL", async () => {
    const { send } = await underContract(api, [{ request: 'GET /pets/:id', response: { json: pet } }], {
      baseUrl: '/v2',
    })
    expect((await send('GET /v2/pets/1')).status).toBe(200)
  })
})

const point = { type: 'object', properties: { x: integer, tags: integers, inner: { properties: { y: integer } } } }

test.each([
  ['3.0.3', 'query', {}, integers, '?p=1&p=N'],
  ['3.0.3', 'query', {}, point, '?x=N'],
  ['3.0.3', 'query', { explode: false }, point, '?p=x,N'],
  ['3.0.3', 'query', { style: 'pipeDelimited' }, integers, '?p=1|N'],
  ['3.0.3', 'query', { style: 'spaceDelimited' }, integers, '?p=1%20N'],
  ['3.1.0', 'query', { style: 'deepObject' }, point, '?p[x]=N'],
  ['3.1.0', 'query', { style: 'deepObject' }, point, '?p[inner][y]=N'],
  ['3.1.0', 'query', { style: 'deepObject' }, point, '?p[tags][]=1&p[tags][]=N'],
  ['3.1.0', 'path', { style: 'label', explode: true }, integers, '/.1.N'],
  ['3.1.0', 'path', { style: 'matrix', explode: true }, integers, '/;p=1;p=N'],
  ['3.1.0', 'path', { explode: true }, point, '/x=N'],
  ['2.0', 'query', { collectionFormat: 'multi' }, integers, '?p=1&p=N'],
  ['2.0', 'query', { collectionFormat: 'pipes' }, integers, '?p=1|N'],
])('%s reads a %s parameter of the style %j (%#)', async (version, place, style, schema, target) => {
  const { parameter, document } = dialect(version)
  const parameters = [parameter('p', place, schema, { required: true, ...style })]
  const api = document({ [place === 'path' ? '/it/{p}' : '/it']: { get: { parameters, responses: DONE } } })
  const { send } = await underContract(api, [{ request: 'GET /it/*', response: { status: 204 } }])
  expect((await send(`GET /it${target.replace('N', '2')}`)).status).toBe(204)
  await expect(send(`GET /it${target}`)).rejects.toThrow('must be integer')
})

test('a schema is compiled only when it is used', async () => {
  const { returns, ref, document } = dialect('3.0.3')
  const api = document({ '/good': get(returns(integer)), '/bad': get(returns(ref('Missing'))) })
  const { send, json } = await underContract(api, [{ request: 'GET /*', response: { json: 1 } }])
  expect(await json('GET /good')).toBe(1)
  await expect(send('GET /bad')).rejects.toThrow('names nothing')
})

test('an operation that documents no response allows any', async () => {
  const api = dialect('3.1.0').document({ '/it': { get: {} } })
  expect(await (await underContract(api, [{ request: 'GET /it', response: { body: 'any' } }])).text('GET /it')).toBe(
    'any',
  )
})
