import { expect, test } from 'vitest'
import { load } from '../../support/project'
import { dialect, get, underContract } from './document'

const { ref, returns, document } = dialect('3.1.0')
const string = (more = {}) => ({ type: 'string', ...more })
const object = (properties, more = {}) => ({ type: 'object', properties, required: Object.keys(properties), ...more })

const SCHEMAS = {
  Tree: object({ name: string(), children: { type: 'array', items: ref('Tree') } }),
  Chain: object({ next: { anyOf: [ref('Chain'), { type: 'null' }] } }),
  Pet: {
    ...object({ kind: string() }),
    oneOf: [ref('Cat')],
    discriminator: { propertyName: 'kind', mapping: { cat: ref('Cat').$ref } },
  },
  Cat: { allOf: [ref('Pet'), object({ lives: { type: 'integer', minimum: 1 } })] },
}

async function sampleOf(schema) {
  const api = document({ '/it': get(returns(schema)) }, SCHEMAS)
  return { api, value: await (await load({ 'api.json': api })).json('GET /it') }
}

test.each(
  Object.entries({
    'a required cycle through a list': ref('Tree'),
    'a required cycle that may be null': ref('Chain'),
    'a pattern with a group and a length': string({
      pattern: '^(SM|MM)[0-9a-fA-F]{32}$',
      minLength: 34,
      maxLength: 34,
    }),
    'an open repeat': string({ pattern: '^[UW][A-Z0-9]{2,}$', minLength: 9 }),
    'an optional group': string({ pattern: '^(A[A-Z0-9]{1,})?$' }),
    'nested groups': string({ pattern: '^((xn--)?[a-z0-9]+(-[a-z0-9]+)*\\.)+[a-z]{2,}\\.?$' }),
    formats: object(
      Object.fromEntries(
        ['byte', 'time', 'duration', 'uuid', 'date-time', 'uri'].map((format) => [format, string({ format })]),
      ),
    ),
    'a default that breaks its schema': object({
      a: string({ default: 1 }),
      b: string({ format: 'uri', default: '' }),
    }),
    'a required property that is not described': { type: 'object', required: ['tags'] },
    'an allOf that narrows a property': { allOf: [object({ a: string() }), { properties: { a: { enum: ['x'] } } }] },
    'an allOf with the example of one part': {
      allOf: [object({ a: string() }, { example: { a: 'x' } }), object({ b: string() })],
    },
    'a oneOf whose first choice fits another': { oneOf: [object({ a: string() }), { type: 'object' }] },
    multipleOf: { type: 'integer', minimum: 7, multipleOf: 5 },
    'a fractional bound': { type: 'integer', minimum: 0.5 },
    uniqueItems: { type: 'array', items: string(), minItems: 3, uniqueItems: true },
    'formats within lengths': object(
      Object.fromEntries(
        ['email', 'uri', 'hostname', 'byte'].flatMap((format) => [
          [`short ${format}`, string({ format, maxLength: 7 })],
          [`long ${format}`, string({ format, minLength: 70 })],
        ]),
      ),
    ),
    'unique items of every kind': object(
      Object.fromEntries(
        [
          string({ format: 'uuid' }),
          string({ format: 'uuid', example: '0b9f1c52-6f0e-4c1a-9d57-3f2a8e6b7c41' }),
          object({ id: string({ format: 'uuid' }) }),
          string({ format: 'date' }),
          string({ format: 'email' }),
          string({ pattern: '^[A-Z]{2}$' }),
          string({ maxLength: 2 }),
          { type: 'integer', maximum: 0 },
          { type: 'number', minimum: 0, maximum: 1 },
        ].map((items, index) => [index, { type: 'array', items, minItems: 3, uniqueItems: true }]),
      ),
    ),
    'a tuple': { type: 'array', prefixItems: [string(), { type: 'boolean' }], items: false },
    minProperties: { type: 'object', minProperties: 2, additionalProperties: { type: 'integer' } },
    writeOnly: object({ name: string(), password: string({ writeOnly: true }) }),
  }),
)('a sample satisfies %s, and is the same each time', async (_name, schema) => {
  const { api, value } = await sampleOf(schema)
  const { json } = await underContract(api, [{ request: 'GET /it', response: { json: value } }])
  expect(await json('GET /it')).toEqual((await sampleOf(schema)).value)
})

test('a discriminator names the choice that was taken', async () => {
  expect((await sampleOf(ref('Pet'))).value).toEqual({ kind: 'cat', lives: 1 })
})

test('an example is served as written, even against its schema', async () => {
  expect((await sampleOf(object({ id: string({ example: 5 }) }))).value).toEqual({ id: 5 })
})
