import fs from 'node:fs'
import Ajv from 'ajv'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import * as KEYS from '../../src/formats/mapping/keys'
import { CONDITIONS } from '../../src/formats/steps/constructs/conditions'
import { RULES_BEHAVIOURS } from '../../src/formats/steps/constructs/decision'
import { GENERATORS } from '../../src/formats/steps/constructs/generators'
import { PROCESSORS } from '../../src/formats/steps/constructs/processors'
import { STEPS } from '../../src/formats/steps/constructs/steps'
import { BUILDERS } from '../../src/formats/steps/constructs/templates'
import { loadError } from '../support/project'

const schema = JSON.parse(fs.readFileSync('dist/schema.json', 'utf8'))
const validate = new Ajv({ strict: false }).compile(schema)

async function verdicts(text) {
  return { schema: validate(parse(text)), loader: (await loadError(text)) === 'it loaded' }
}

/** The properties of a definition, in any of its forms. */
function propertiesOf(node) {
  if (node.$ref) return propertiesOf(schema.definitions[node.$ref.split('/').at(-1)])
  return Object.assign({}, node.properties, ...(node.anyOf ?? []).map(propertiesOf))
}

test.each([
  'mapping: []',
  '{ x-shared: 1, baseUrl: /api, state: { cart: empty, count: 1 }, mapping: [{ request: GET /a }] }',
  'mapping: [{ request: null, response: null }]',
  'mapping: [{ request: { method: [GET, POST], uri: /a.*, header: { a: 1 }, query: { b: { not: { oneOf: [1, x] } } } } }]',
  'mapping: [{ request: { path: /a, schema: { type: object, required: [a] } }, set: { user: a }, when: { user: null } }]',
  'mapping: [{ request: GET /a, exact: true, responses: [{ json: null }, { status: "201", template: false, body: 7 }] }]',
  'mapping: [{ request: GET /a, response: { events: [{ data: { a: 1 }, delay: { min: 1, max: 2s } }] } }]',
  'mapping: [{ resource: /todos, data: [{ id: 1, title: Milk }] }]',
  'mapping: [{ request: GET /a, steps: [{ create-response: { value: a, processor: size-processor } }] }]',
  'sequence: { steps: [{ generate-parameter: { name: a, generator: { number-generator: { max: 3 } } } }] }',
  '{ kind: decision, steps: [{ kind: create-response, id: a, value: a }], rules: [{ step: a, conditions: [{ source: b, exists: true }] }] }',
])('the schema and the loader both accept %s', async (text) => {
  expect(await verdicts(text)).toEqual({ schema: true, loader: true })
})

test.each([
  '{ mapping: [], baseURL: /api }',
  'mapping: { request: GET /a }',
  'mapping: [{ request: GET /a, respons: {} }]',
  'mapping: [{ request: { path: /a, uri: /a } }]',
  'mapping: [{ request: { path: /a, query: { a: { equal: 1 } } } }]',
  'mapping: [{ request: GET /a, response: { json: 1, body: a } }]',
  'mapping: [{ request: GET /a, response: {}, responses: [{}] }]',
  'mapping: [{ request: GET /a, response: { status: fine } }]',
  'mapping: [{ request: GET /a, response: { fault: slow } }]',
  'mapping: [{ request: GET /a, times: often }]',
  'sequence: { steps: [{ create-respons: { value: a } }] }',
  'create-parameter: { value: a }',
  'create-parameter: { name: a, value: a, merge: SOMETIMES }',
])('the schema and the loader both refuse %s', async (text) => {
  expect(await verdicts(text)).toEqual({ schema: false, loader: false })
})

test('the schema accepts the bare name of an extension', () => {
  expect(validate(parse('generate-parameter: { name: a, generator: my-own }'))).toBe(true)
})

test.each(
  Object.entries({
    PipelineStep: STEPS,
    PipelineProcessor: PROCESSORS,
    BuilderSettings: BUILDERS,
    GeneratorSettings: GENERATORS,
    RulesBehaviourSettings: RULES_BEHAVIOURS,
    Condition: CONDITIONS,
  }),
)('%s has every built-in name', (name, table) => {
  expect(Object.keys(propertiesOf(schema.definitions[name]))).toEqual(expect.arrayContaining(Object.keys(table)))
})

test.each(
  Object.entries({
    MockFile: KEYS.ROOT_KEYS,
    Mapping: [...KEYS.MAPPING_KEYS, ...KEYS.RESOURCE_KEYS, ...KEYS.DATABASE_KEYS, ...KEYS.SOCKET_KEYS],
    // No file can hold a function.
    RequestPattern: KEYS.REQUEST_KEYS.filter((key) => key !== 'where'),
    MockResponse: KEYS.RESPONSE_KEYS,
  }),
)('%s has the keys of the loader, each with a description', (name, keys) => {
  const described = Object.entries(propertiesOf(schema.definitions[name])).filter(([, { description }]) => description)
  expect(new Set(described.map(([key]) => key))).toEqual(new Set(keys))
})
