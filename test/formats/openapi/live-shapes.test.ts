import { expect, test } from 'vitest'
import { load } from '../../support/project'
import { dialect, get } from './document'

const { ref, returns, takes, parameter, document } = dialect('3.1.0')
const [string, integer, boolean] = ['string', 'integer', 'boolean'].map((type) => ({ type }))
const object = (properties, required = Object.keys(properties)) => ({ type: 'object', properties, required })
const listOf = (items) => ({ type: 'array', items })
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
])('a collection does not run out of keys such as a %s', async (name, key) => {
  const { send, json } = await open(collection(name, key), object({ [name]: key }))
  for (let count = 0; count < 450; count++) await send('POST /items', { json: {} })
  const keys = (await json('GET /items')).map((item) => item[name])
  expect([new Set(keys).size, keys.join().includes(' ')]).toEqual([455, false])
})

test('a new key is none of those that clients have chosen', async () => {
  const { send, json } = await open(collection('id', integer))
  for (let id = 6; id < 1100; id++) await send('POST /items', { json: { id } })
  expect((await json('POST /items', { json: {} })).id).toBe(1100)
})

test('a key of 64 bits keeps its digits', async () => {
  const { text } = await open(collection('id', integer))
  expect(await text('GET /items/9007199254740993')).toContain('"id":9007199254740993')
})
