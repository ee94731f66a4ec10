import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { Schemas } from '../../../src/formats/openapi/validation/schemas'
import { load } from '../../support/project'
import { dialect, VERSIONS } from './document'

const string = { type: 'string' }
const object = (properties, required = Object.keys(properties)) => ({ type: 'object', properties, required })

describe.each(
  VERSIONS.flatMap((version) => [
    [version, { type: 'integer' }, '7'],
    [version, { type: 'string', format: 'uuid' }, '0b9f1c52-6f0e-4c1a-9d57-3f2a8e6b7c41'],
  ]),
)('a live document of version %s with keys of %j', (version, key, unseen) => {
  const { ref, returns, takes, parameter, document } = dialect(version)
  const fields = {
    name: string,
    email: { ...string, format: 'email' },
    kind: { ...string, enum: ['cat', 'dog'] },
    note: string,
  }
  const refusals = { 404: returns(ref('Error')), 422: returns(ref('Error')) }
  const petId = parameter('petId', 'path', key, { required: true })
  const query = ['limit', 'offset'].map((name) => parameter(name, 'query', { type: 'integer' }))
  const api = document(
    {
      '/pets': {
        get: {
          parameters: [...query, parameter('kind', 'query', string)],
          responses: { 200: returns({ type: 'array', items: ref('Pet') }), ...refusals },
        },
        post: { ...takes(ref('Pet')), responses: { 201: returns(ref('Pet')), ...refusals } },
      },
      '/pets/{petId}': {
        parameters: [petId],
        get: { responses: { 200: returns(ref('Pet'), { id: 1, name: 'Always' }), ...refusals } },
        put: { ...takes(ref('Pet')), responses: { 200: returns(ref('Pet')), ...refusals } },
        patch: { ...takes(object(fields, [])), responses: { 200: returns(ref('Pet')), ...refusals } },
        delete: { responses: { 204: { description: '' }, ...refusals } },
      },
      '/pets/{petId}/visits': {
        parameters: [petId],
        get: {
          responses: {
            200: returns(
              object({ data: { type: 'array', items: ref('Visit') }, total: { type: 'integer' }, next: string }, [
                'data',
              ]),
            ),
            ...refusals,
          },
        },
        post: { ...takes(object({ title: string })), responses: { 201: returns(object({ data: ref('Visit') })) } },
      },
    },
    {
      Pet: object({ id: { ...key, readOnly: true }, ...fields }, ['id', 'name']),
      Visit: object({ id: { type: 'integer' }, petId: key, title: string }),
      Error: object({ code: { type: 'integer' }, message: string }),
    },
  )
  // The contract fails any answer that breaks the document.
  const open = (options = { contract: 'api.json' }) =>
    load({ 'api.json': api }, { openapi: { live: true }, ...options })

  test('an item has the key of its path, and is the one in the list', async () => {
    const { json } = await open()
    expect(String((await json(`GET /pets/${unseen}`)).id)).toBe(unseen)
    const pets = await json('GET /pets')
    for (const name of ['id', 'name', 'email']) expect(new Set(pets.map((pet) => pet[name])).size).toBe(5)
    expect(pets[1].email).toMatch(/^[a-z]+\.[a-z]+@example.com$/)
    for (const pet of pets) expect(await json(`GET /pets/${pet.id}`)).toEqual(pet)
    expect(await json('GET /pets?limit=2&offset=1')).toEqual(pets.slice(1, 3))
    expect(await json('GET /pets?kind=dog')).toEqual(pets.filter(({ kind }) => kind === 'dog'))
  })

  test('POST, GET, PATCH, PUT and DELETE agree, until a reset', async () => {
    const { mocks, send, json } = await open()
    const before = await json('GET /pets')
    const created = await send('POST /pets', { json: { name: 'Rex', note: 'Shy' } })
    const { id } = await created.json()
    expect([created.status, created.headers.get('location')]).toEqual([201, `http://api.test/pets/${id}`])
    await send(`PATCH /pets/${id}`, { json: { kind: 'dog' } })
    expect(await json('GET /pets')).toEqual([...before, { id, name: 'Rex', note: 'Shy', kind: 'dog' }])
    await send(`PUT /pets/${id}`, { json: { name: 'Max' } })
    expect(await json(`GET /pets/${id}`)).toEqual({ id, name: 'Max' })
    expect(await json(`PATCH /pets/${before[0].id}`, { json: { name: 'Bo' } })).toEqual({ ...before[0], name: 'Bo' })

    expect((await send(`DELETE /pets/${id}`)).status).toBe(204)
    for (const line of [`GET /pets/${id}`, `DELETE /pets/${id}`, `GET /pets/${id}/visits`])
      expect((await send(line)).status).toBe(404)
    expect((await json('POST /pets', { json: { name: 'Rex' } })).id).not.toBe(id)
    mocks.reset()
    expect(await json('GET /pets')).toEqual(before)
  })

  test('a nested collection has its envelope, and that of a new item begins empty', async () => {
    const { json } = await open()
    const { id } = await json('POST /pets', { json: { name: 'Rex' } })
    const { data } = await json(`POST /pets/${id}/visits`, { json: { title: 'Teeth' } })
    expect(await json(`GET /pets/${id}/visits`)).toEqual({
      data: [{ id: data.id, petId: id, title: 'Teeth' }],
      total: 1,
    })
    expect((await json(`GET /pets/${unseen}/visits`)).total).toBe(5)
  })

  test('a bad request gets the documented refusal, and Prefer still chooses', async () => {
    const { send, json } = await open()
    expect(await json('POST /pets', { json: {} })).toEqual({
      code: 422,
      message: expect.stringContaining("property 'name'"),
    })
    expect((await send('GET /pets?limit=many')).status).toBe(422)
    expect((await send('GET /pets', { headers: { prefer: 'code=404' } })).status).toBe(404)
  })

  test('where no refusal is documented, it warns', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    expect((await (await open({})).send(`POST /pets/${unseen}/visits`, { json: {} })).status).toBe(201)
    expect(warn.mock.calls.join()).toContain('documents no refusal')
    await expect((await open()).send(`POST /pets/${unseen}/visits`, { json: {} })).rejects.toThrow("property 'title'")
  })

  test('follows the seed, and not the order of requests', async () => {
    const [first, second, other] = await Promise.all([open(), open(), open({ seed: 2 })])
    await second.send(`GET /pets/${unseen}`)
    expect(await second.json('GET /pets')).toEqual(await first.json('GET /pets'))
    expect(await other.json('GET /pets')).not.toEqual(await first.json('GET /pets'))
  })
})

test.each([
  ['2.0', { type: 'integer', default: 3 }],
  ['3.1.0', { required: true }],
])('the schema of a header is compiled once in version %s', async (version, header) => {
  const paths = { '/it': { get: { responses: { 200: { description: '', headers: { 'x-left': header } } } } } }
  const { send } = await load(
    { 'api.json': dialect(version).document(paths) },
    { openapi: { live: true }, contract: 'api.json' },
  )
  const validator = vi.spyOn(Schemas.prototype, 'validator')
  onTestFinished(() => validator.mockRestore())
  const compiled = async () => {
    await send('GET /it')
    return new Set(validator.mock.calls.map(([schema]) => schema)).size
  }
  expect(await compiled()).toBe(await compiled())
})
