import { expect, test } from 'vitest'
import { load } from '../../support/project'
import { dialect, get } from './document'

const { ref, returns, takes, parameter, document } = dialect('3.1.0')
const [string, integer, boolean] = ['string', 'integer', 'boolean'].map((type) => ({ type }))
const object = (properties, required = Object.keys(properties)) => ({ type: 'object', properties, required })
const listOf = (items) => ({ type: 'array', items })
// Hundreds of requests, on a machine that may be busy.
const SLOW = 30_000
const [ITEM, NONE] = [ref('Item'), { description: '' }]
const writes = (status = 200, schema = ITEM) => ({
  ...takes({ type: 'object' }),
  responses: { [status]: returns(schema) },
})

function collection(name, key, { path = '/items', ending = '', list = listOf(ITEM), query = [] } = {}) {
  return {
    [path + ending]: { get: { parameters: query, responses: { 200: returns(list) } }, post: writes(201) },
    [`${path}/{${name}}${ending}`]: {
      parameters: [parameter(name, 'path', key, { required: true })],
      ...get(returns(ITEM)),
      delete: { responses: { 204: NONE } },
    },
  }
}
const open = (paths, Item = object({ id: integer, name: string })) =>
  load({ 'api.json': document(paths, { Item }) }, { openapi: { live: true }, contract: 'api.json' })

test.each([
  ['slug', string],
  ['code', string],
  ['username', { ...string, maxLength: 12 }],
  ['email', { ...string, format: 'email' }],
])(
  'a collection does not run out of keys such as a %s',
  async (name, key) => {
    const { send, json } = await open(collection(name, key), object({ [name]: key }))
    for (let count = 0; count < 450; count++) await send('POST /items', { json: {} })
    const keys = (await json('GET /items')).map((item) => item[name])
    expect([new Set(keys).size, keys.join().includes(' ')]).toEqual([455, false])
  },
  SLOW,
)

test(
  'a new key is none of those that clients have chosen',
  async () => {
    const { send, json } = await open(collection('id', integer))
    for (let id = 6; id < 1100; id++) await send('POST /items', { json: { id } })
    expect((await json('POST /items', { json: {} })).id).toBe(1100)
  },
  SLOW,
)

test('a key of 64 bits keeps its digits', async () => {
  const { text } = await open(collection('id', integer))
  expect(await text('GET /items/9007199254740993')).toContain('"id":9007199254740993')
})

test.each([
  [integer, '9', 9],
  [string, 'cus_9', 'cus_9'],
])('a parameter named as its item is the id, where both are %j', async (key, text, id) => {
  const { json } = await open(collection('item', key), object({ id: key, name: string }))
  expect(await json(`GET /items/${text}`)).toEqual({ id, name: expect.stringMatching(/^[A-Z]/) })
})

test.each(['/cancel', ':cancel'])('the action %s changes its item, and a copy does not', async (action) => {
  const paths = {
    ...collection('id', integer),
    [`/items/{id}${action}`]: { put: writes() },
    '/items/{id}/copy': { post: writes() },
  }
  const Item = object({ id: integer, name: string, status: { enum: ['open', 'cancelled'] }, reason: string }, [
    'id',
    'status',
  ])
  const { send, json } = await open(paths, Item)
  const made = await json('POST /items', { json: { name: 'Tea' } })
  const cancelled = { ...made, status: 'cancelled', reason: 'Late' }
  expect(await json(`PUT /items/${made.id}${action}`, { json: { reason: 'Late' } })).toEqual(cancelled)
  await send(`POST /items/${made.id}/copy`, { json: { name: 'Other' } })
  expect(await json(`GET /items/${made.id}`)).toEqual(cancelled)
})

test.each(['.json', '/'])('paths that end in %s form a collection', async (ending) => {
  const { send, json } = await open(collection('id', integer, { ending }))
  const { headers } = await send(`POST /items${ending}`, { json: { name: 'Tea' } })
  expect(headers.get('location')).toBe(`http://api.test/items/6${ending}`)
  expect(await json(`GET /items/6${ending}`)).toEqual({ id: 6, name: 'Tea' })
})

test.each(['data', '_embedded'])(
  'a list may be in an envelope within %s, which tells of no failure',
  async (within) => {
    const page = object({ totalElements: integer })
    const inner = object({ items: listOf(ITEM), total: integer })
    const list = object({ success: boolean, error: string, page, [within]: inner }, ['success'])
    const { json } = await open(collection('id', integer, { list }))
    const made = await json('POST /items', { json: { name: 'Tea' } })
    expect(await json('GET /items')).toEqual({
      success: true,
      page: { totalElements: 6 },
      [within]: { items: expect.arrayContaining([made]), total: 6 },
    })
  },
)

test('a page has the default size', async () => {
  const query = [parameter('limit', 'query', { ...integer, default: 3 }), parameter('page', 'query', integer)]
  const { json } = await open(collection('id', integer, { query }))
  expect((await json('GET /items?page=2')).map(({ id }) => id)).toEqual([4, 5])
})

test('a singleton with items is read as it was written', async () => {
  const cart = object({ items: listOf(ITEM), coupon: string })
  const { send, json } = await open({ '/cart': { ...get(returns(cart)), put: writes(200, cart) } })
  const written = { items: [{ id: 3, name: 'Tea' }], coupon: 'X' }
  await send('PUT /cart', { json: written })
  expect(await json('GET /cart')).toEqual(written)
})

test('an item that is made again has none of the children of the deleted one', async () => {
  const { send, json } = await open({
    ...collection('id', integer),
    ...collection('partId', integer, { path: '/items/{id}/parts' }),
  })
  await send('POST /items/1/parts', { json: {} })
  await send('DELETE /items/1')
  await send('POST /items', { json: { id: 1 } })
  expect(await json('GET /items/1/parts')).toEqual([])
})

test('a bare list of texts holds words', async () => {
  const { json } = await open({ '/tags': get(returns(listOf(string))) })
  expect((await json('GET /tags')).join()).toMatch(/^[a-z]+ [a-z]+,/)
})
