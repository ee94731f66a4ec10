import { expect, test } from 'vitest'
import { dialect, underContract } from './document'

const { ref, parameter, document } = dialect('3.1.0')
const [string, integer, boolean] = ['string', 'integer', 'boolean'].map((type) => ({ type }))
const object = (properties) => ({ type: 'object', properties })
const post = (operation) => ({ post: { ...operation, responses: { 204: { description: '' } } } })

async function passes(api, target, body?) {
  const { send } = await underContract(api, [{ request: 'ANY /*', response: { status: 204 } }])
  return send(`POST ${target}`, { body }).then(
    () => true,
    () => false,
  )
}

test.each([
  ['choices within choices', { anyOf: [ref('Either'), { type: 'null' }] }, 'f=1', 'f=a'],
  ['a type beside a $ref', { ...ref('Anything'), ...integer }, 'f=1', 'f=a'],
  ['a property named as its object', object({ f: integer, g: string }), 'f=1&g=a', 'f=a'],
  ['a free-form object beside an API key', { additionalProperties: integer }, 'a=1&key=secret', 'a=x&key=secret'],
])('a query with %s', async (_name, schema, right, wrong) => {
  const api = document({ '/it': post({ parameters: [parameter('f', 'query', schema)] }) }, undefined, {
    components: {
      schemas: { Either: { oneOf: [integer, boolean] }, Anything: {} },
      securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'key' } },
    },
  })
  expect([await passes(api, `/it?${right}`), await passes(api, `/it?${wrong}`)]).toEqual([true, false])
})

test('{proxy+} may be one segment', async () => {
  const api = document({ '/{proxy+}': post({ parameters: [parameter('proxy', 'path', string, { required: true })] }) })
  expect([await passes(api, '/a'), await passes(api, '/a/b')]).toEqual([true, true])
})

test('in Swagger 2 an inner list has its own format', async () => {
  const items = { type: 'array', collectionFormat: 'pipes', items: integer }
  const api = dialect('2.0').document({
    '/it': post({ parameters: [{ name: 'f', in: 'query', type: 'array', items }] }),
  })
  expect([await passes(api, '/it?f=1|2,3'), await passes(api, '/it?f=1|a')]).toEqual([true, false])
})

test.each([
  [
    'a list of objects as JSON',
    object({ f: { type: 'array', items: object({ a: integer }) } }),
    '[{"a":1}]',
    '[{"a":"1"}]',
  ],
  ['choices that differ on a field', { oneOf: [object({ f: integer }), object({ f: boolean })] }, 'true', 'a'],
  ['a number as a file', object({ f: integer }), new Blob(['12']), new Blob(['a'])],
  ['base64 as a file', object({ f: { ...string, format: 'byte' } }), new Blob(['YWJj']), new Blob(['!'])],
])('a form with %s', async (_name, schema, right, wrong) => {
  const api = document({ '/it': post({ requestBody: { content: { 'multipart/form-data': { schema } } } }) })
  for (const value of [right, wrong]) {
    const form = new FormData()
    form.append('f', value)
    expect(await passes(api, '/it', form)).toBe(value === right)
  }
})
