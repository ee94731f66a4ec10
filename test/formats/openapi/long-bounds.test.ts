import { expect, test } from 'vitest'
import { load } from '../../support/project'

const long = { type: 'integer', minimum: 'LEAST', maximum: 'MOST' }
const properties = {
  id: long,
  count: long,
  name: { type: 'string', maxLength: 'MOST' },
  tags: { type: 'array', maxItems: 'MOST', items: { type: 'string', example: 'new' } },
}
const schema = { $ref: '#/components/schemas/Thing' }
const returns = (type) => ({ get: { responses: { 200: { content: { [type]: { schema } } } } } })
const DOCUMENT = JSON.stringify({
  openapi: '3.0.3',
  paths: { '/xml': returns('text/xml'), '/json': returns('application/json') },
  components: { schemas: { Thing: { type: 'object', required: Object.keys(properties), properties } } },
})
  .replaceAll('"LEAST"', String(-(2n ** 63n)))
  .replaceAll('"MOST"', String(2n ** 63n - 1n))

test.for(['api.json', 'api.yml'])('%s gives a sample in XML under the bounds of int64', async (name) => {
  const { text } = await load({ [name]: DOCUMENT })
  expect((await text('GET /xml'))!.replace(/\s/g, '')).toBe(
    '<Thing><id>0</id><count>0</count><name>string</name><tags>new</tags></Thing>',
  )
})

test.for(['api.json', 'api.yml'])('%s gives small live numbers under the bounds of int64', async (name) => {
  const { json } = await load({ [name]: DOCUMENT }, { openapi: { live: true } })
  const { id, count } = await json('GET /json')
  expect([id, count].map((value) => value >= 1 && value < 1000)).toEqual([true, true])
})
