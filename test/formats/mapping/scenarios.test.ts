import { expect, test } from 'vitest'
import { load, loadError } from '../../support/project'

const FILES = {
  'mocks.yml': `
baseUrl: /api
state: { plan: free }
include: more.yml
mapping:
  - { request: GET /plants, response: { body: all } }
  - { request: GET /plan, response: { body: '{{state.plan}}' } }
scenarios:
  empty: { mapping: [{ request: GET /plants, response: { body: none } }] }
  one: { include: one.yml, state: { plan: trial } }
  paid: { state: { plan: paid } }
  slow: { delay: 2s }`,
  'more.yml': 'scenarios: { empty: { mapping: [{ request: GET /pots, response: { body: no pots } }] } }',
  'one.yml': '[{ request: GET /plants, response: { body: one } }]',
}

test('a scenario goes in front until the next reset, and the first name first', async () => {
  const { mocks, text } = await load(FILES)
  const both = async () => [await text('GET /api/plants'), await text('GET /api/plan'), await text('GET /api/pots')]
  expect(await both()).toEqual(['all', 'free', undefined])
  mocks.scenario('empty', 'one', 'paid')
  expect(await both()).toEqual(['none', 'trial', 'no pots'])
  mocks.scenario(['paid', 'one'])
  expect(await both()).toEqual(['one', 'paid', undefined])
  mocks.scenario()
  expect(await both()).toEqual(['all', 'free', undefined])
  mocks.scenario('one')
  mocks.reset()
  expect(await both()).toEqual(['all', 'free', undefined])
})

test('the option chooses for every test, and the latest of an override and a scenario is in front', async () => {
  const { mocks, text } = await load(FILES, { scenario: 'empty' })
  mocks.use({ request: 'GET /plants', response: { body: 'own' } })
  expect(await text('GET /api/plants')).toBe('own')
  mocks.scenario('one')
  expect(await text('GET /api/plants')).toBe('one')
  mocks.reset()
  expect(await text('GET /api/plants')).toBe('none')
})

test('a delay slows every answer, and an isolated run has its own choice', async () => {
  const { mocks, text } = await load(FILES)
  mocks.scenario('slow')
  await expect(text('GET /api/plants', { signal: AbortSignal.timeout(50) })).rejects.toThrow('timeout')
  expect(await mocks.isolate(() => text('GET /api/plants', { signal: AbortSignal.timeout(1000) }))).toBe('all')
})

test('an override can bring scenarios', async () => {
  const { mocks, text } = await load(FILES)
  mocks.use({ scenarios: { late: { state: { plan: 'late' } } } })
  mocks.scenario('late')
  expect(await text('GET /api/plan')).toBe('late')
})

test('an unknown name is an error with a suggestion, and changes nothing', async () => {
  const { mocks, text } = await load(FILES, { scenario: ['one'] })
  expect(() => mocks.scenario('paid', 'emtpy')).toThrow('Unknown scenario "emtpy". Did you mean "empty"?')
  expect(() => mocks.scenario(undefined)).toThrow('scenario takes names')
  expect(await text('GET /api/plan')).toBe('trial')
  await expect(load(FILES, { scenario: 'slwo' })).rejects.toThrow('Did you mean "slow"?')
})

test.each([
  ['a: { mappings: [] }', 'Did you mean "mapping"?'],
  ['a: [{ request: GET /a }]', 'Put its mappings under "mapping:"'],
  ['"a,b": {}', 'hold a comma'],
  ['a: { mapping: [{ request: GTE /a }] }', 'Unknown method'],
])('the scenario %s does not load', async (scenario, message) => {
  expect(await loadError(`scenarios: { ${scenario} }`)).toContain(message)
})
