import { expect, test } from 'vitest'
import { load } from '../../support/project'

const TODOS =
  'resource: /todos\ndata: [{ id: 2, n: 10, on: true }, { id: 5, n: 9, on: true, o: { a: 1, b: 2 } }, { id: 3, n: 11 }]'

test.each([
  ['', [2, 5, 3], '3'],
  ['on=true', [2, 5], '2'],
  ['sort=n', [5, 2, 3], '3'],
  ['sort=-n&offset=1&limit=1', [2], '3'],
  ['__proto__=x', [], '0'],
])('lists ?%s', async (query, ids, total) => {
  const response = (await (await load(TODOS)).send(`GET /todos?${query}`))!
  expect((await response.json()).map(({ id }: { id: number }) => id)).toEqual(ids)
  expect(response.headers.get('x-total-count')).toBe(total)
})

const ERROR = { error: expect.any(String) }
test.each([
  ['GET /todos/3', undefined, 200, { id: 3, n: 11 }],
  ['POST /todos', { a: 1 }, 201, { id: 6, a: 1 }],
  ['POST /todos', { id: '2' }, 409, ERROR],
  ['POST /todos', [], 400, ERROR],
  ['PUT /todos/5', { id: 1, a: 1 }, 200, { id: 5, a: 1 }],
  ['PUT /todos/5', 'a', 400, ERROR],
  ['PATCH /todos/5', { id: null, on: null, o: { a: null, c: 3 } }, 200, { id: 5, n: 9, o: { b: 2, c: 3 } }],
  ['GET /todos/9', undefined, 404, ERROR],
  ['PUT /todos/9', {}, 404, ERROR],
  ['PATCH /todos/9', {}, 404, ERROR],
  ['DELETE /todos/9', undefined, 404, ERROR],
])('%s %j gives %i', async (line, json, status, body) => {
  const response = (await (await load(TODOS)).send(line, { json }))!
  expect([response.status, await response.json()]).toEqual([status, body])
})

test('a new key follows the highest that is left', async () => {
  const { send, json } = await load('{ resource: /a, data: [{ id: 2 }] }')
  const post = async (item = {}) => (await json('POST /a', { json: item })).id
  expect([await post(), await post({ id: 9 }), await post({ id: 5 }), await post()]).toEqual([3, 9, 5, 10])
  for (const id of [10, 9]) await send(`DELETE /a/${id}`)
  expect(await post()).toBe(6)
})

test('a deleted item stays away until a reset', async () => {
  const { send, mocks } = await load(TODOS)
  expect([(await send('DELETE /todos/2'))!.status, (await send('GET /todos/2'))!.status]).toEqual([204, 404])
  mocks.reset()
  expect((await send('GET /todos/2'))!.status).toBe(200)
})

test('new keys follow the kind of the old ones, under the path of the request', async () => {
  const { send } = await load({
    'mocks.yml': 'baseUrl: /v1\nmapping: [{ resource: /a }, { resource: /b, key: sku, data: b.yml }]',
    'b.yml': '- sku: x',
  })
  const location = async (path: string) => (await send(`POST ${path}`, { json: {} }))!.headers.get('location')
  expect(await location('/v1/a/')).toBe('/v1/a/1')
  expect(await location('/v1/b')).toMatch(/^\/v1\/b\/[\da-f-]{36}$/)
})
