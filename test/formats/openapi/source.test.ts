import { describe, expect, test } from 'vitest'
import { load, loadError } from '../../support/project'
import { startServer } from '../../support/server'
import { dialect, get, VERSIONS } from './document'

describe.each(VERSIONS)('a document of version %s', (version) => {
  const { isSwagger, ref, returns, document } = dialect(version)
  const Pet = { type: 'object', required: ['id'], properties: { id: { type: 'integer' }, mother: ref('Pet') } }
  const paths = {
    '/pets/{id}': {
      get: { responses: { 404: returns({}, { error: 'gone' }), 200: returns(ref('Pet'), { id: 7 }) } },
      delete: { responses: { 204: { description: '' } } },
    },
    '/pets/mine': get(returns({}, ['mine'])),
    '/pets/{id}.csv': get(returns({}, ['part'])),
    '/pets': { post: { responses: { default: returns({}), 201: returns(ref('Pet')) } } },
  }
  const open = (more?) => load({ 'api.json': document(paths, { Pet }, more) })

  test('answers with the first success: its example, or else a sample', async () => {
    const { send, json } = await open()
    expect(await json('GET /pets/1')).toEqual({ id: 7 })
    const created = await send('POST /pets')
    expect([created.status, created.headers.get('content-type')]).toEqual([201, 'application/json'])
    expect(await created.json()).toEqual({ id: 0 })
    expect((await send('DELETE /pets/1')).status).toBe(204)
    expect(await send('PUT /pets/1')).toBeUndefined()
  })

  test('prefers concrete paths', async () => {
    const { json } = await open()
    expect([await json('GET /pets/mine'), await json('GET /pets/1.csv')]).toEqual([['mine'], ['part']])
  })

  test('answers only under its server', async () => {
    const { send } = await open(
      isSwagger
        ? { host: 'eu.pets.test', basePath: '/v1', schemes: ['https'] }
        : { servers: [{ url: 'https://{region}.pets.test/v1', variables: { region: { default: 'eu' } } }] },
    )
    expect((await send('GET https://eu.pets.test/v1/pets/1')).status).toBe(200)
    expect(await send('GET https://eu.pets.test/pets/1')).toBeUndefined()
    expect(await send('GET https://other.test/v1/pets/1')).toBeUndefined()
  })

  test('gives the preferred code for one request only', async () => {
    const { send, json } = await open()
    const refusal = await send('GET /pets/1', { headers: { prefer: 'code=404' } })
    expect([refusal.status, await refusal.json()]).toEqual([404, { error: 'gone' }])
    expect(await json('GET /pets/1')).toEqual({ id: 7 })
    await expect(send('GET /pets/1', { headers: { prefer: 'code=418' } })).rejects.toThrow('documents only 200, 404')
  })

  test('honours Accept', async () => {
    const schema = { type: 'object', xml: { name: 'pet' }, properties: { id: { type: 'integer' } } }
    const operation = isSwagger
      ? { produces: ['application/xml', 'application/json'], responses: { 200: { schema } } }
      : { responses: { 200: { content: { 'application/xml': { schema }, 'application/json': { schema } } } } }
    const { send, text } = await load({ 'api.json': document({ '/pet': { get: operation } }) })
    expect(await text('GET /pet')).toBe('{"id":0}')
    expect(await text('GET /pet', { headers: { accept: 'application/json;q=0.5, application/xml' } })).toMatch(
      /<pet>\s*<id>0<\/id>\s*<\/pet>/,
    )
    expect((await send('GET /pet', { headers: { accept: 'image/png' } })).status).toBe(406)
  })

  test('yields to mappings in front', async () => {
    const { json } = await load({
      'mocks.yml': 'include: api.json\nmapping:\n  - { request: GET /pets/2, response: { json: own } }',
      'api.json': document(paths, { Pet }),
    })
    expect([await json('GET /pets/2'), await json('GET /pets/1')]).toEqual(['own', { id: 7 }])
  })

  test('follows a $ref into a file, and never to the network', async () => {
    const server = await startServer()
    const { send, json } = await load({
      'api.json': document({
        '/local': get(returns({ $ref: 'parts/pet.yml#/Pet' })),
        '/remote': get(returns({ $ref: `${server.url}/pet.json` })),
      }),
      'parts/pet.yml': "Pet: { properties: { name: { $ref: '#/Name' } } }\nName: { type: string, example: Rex }",
    })
    expect(await json('GET /local')).toEqual({ name: 'Rex' })
    await expect(send('GET /remote')).rejects.toThrow('nothing is fetched from the network')
    expect(server.seen).toEqual([])
  })
})

test.each(['3.0.3', '3.1.0'])('%s in YAML: Prefer names an example, alone or with a code', async (version) => {
  const { send } = await load(`
openapi: ${version}
info: { title: Pets, version: 1 }
paths:
  /pet:
    get:
      responses:
        200:
          headers: { x-left: { schema: { type: integer, example: 9 } } }
          content: { application/json: { examples: { cat: { value: [cat] }, dog: { $ref: '#/components/examples/dog' } } } }
        404:
          content: { application/json: { examples: { lost: { value: [lost] }, dog: { value: [no dog] } } } }
components: { examples: { dog: { value: ['{{dog}}'] } } }`)
  const ask = async (prefer) => {
    const response = await send('GET /pet', { headers: { prefer } })
    return [response.status, ...(await response.json())]
  }
  expect(await ask('')).toEqual([200, 'cat'])
  expect(await ask('example=dog')).toEqual([200, '{{dog}}'])
  expect(await ask('example="lost"')).toEqual([404, 'lost'])
  expect(await ask('code=404, example=dog')).toEqual([404, 'no dog'])
  await expect(ask('example=cow')).rejects.toThrow('the examples are: cat, dog, lost')
  expect((await send('GET /pet')).headers.get('x-left')).toBe('9')
})

test('writes the structured example of an XML response as XML', async () => {
  const { document, ref } = dialect('3.0.3')
  const content = { 'application/xml': { schema: ref('Pet'), example: { id: 7 } } }
  const Pet = { type: 'object', properties: { id: { type: 'integer' } } }
  const { text } = await load({ 'api.json': document({ '/pet': get({ content }) }, { Pet }) })
  expect(await text('GET /pet')).toMatch(/<Pet>\s*<id>7<\/id>\s*<\/Pet>/)
})

test('refuses a version that it does not know', async () => {
  expect(await loadError('openapi: 4.0.0\npaths: {}')).toContain('The version 4.0.0 is not supported')
})

test('an example that is only a reference to an example or a file stands for that', async () => {
  const at = (media) => get({ content: { 'application/json': media } })
  const { json } = await load({
    'api.json': JSON.stringify({
      openapi: '3.0.3',
      paths: {
        '/named': at({ examples: { first: { value: { $ref: '#/components/examples/rex' } } } }),
        '/value': at({ example: { $ref: '#/components/examples/rex/value' } }),
        '/file': at({ example: { $ref: 'tom.json' } }),
        '/data': at({ example: { $ref: '#/components/schemas/Pet' } }),
      },
      components: { examples: { rex: { value: { name: 'Rex' } } }, schemas: { Pet: { type: 'object' } } },
    }),
    'tom.json': '{ "name": "Tom" }',
  })
  expect(await Promise.all(['named', 'value', 'file', 'data'].map((path) => json(`GET /${path}`)))).toEqual([
    { name: 'Rex' },
    { name: 'Rex' },
    { name: 'Tom' },
    { $ref: '#/components/schemas/Pet' },
  ])
})
