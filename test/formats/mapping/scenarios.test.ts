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

test('a choice that is replaced while a source loads leaves nothing behind', async () => {
  const { mocks, text } = await load(FILES)
  const startLoading = () =>
    mocks.engine.override(mocks.scope.session, Promise.resolve({ routes: [], state: {}, defaultState: {} }))
  for (const name of ['paid', 'unknown']) {
    startLoading()
    mocks.scenario(name)
    mocks.scenario('empty')
    expect([await text('GET /api/plan'), await text('GET /api/plants')]).toEqual(['free', 'none'])
  }
})

test('a number is put back as it was written', async () => {
  const { mocks, text } = await load({
    'mocks.yml': `
state: { price: 1.50 }
mapping: [{ request: GET /price, response: { body: '{{toJson state}}' } }]
scenarios: { dear: { state: { price: 2.50 } } }`,
  })
  const before = await text('GET /price')
  mocks.scenario('dear')
  mocks.scenario()
  expect([before, await text('GET /price')]).toEqual(['{"price":1.50}', '{"price":1.50}'])
})

test('files whose scenarios each include the next do not multiply', async () => {
  const files = Array.from({ length: 24 }, (_, n) => [
    `${n}.yml`,
    `scenarios: { a: { include: ${n + 1}.yml }, b: { include: ${n + 1}.yml } }`,
  ])
  const last = '[{ request: GET /a, response: { body: last } }]'
  const { text } = await load({ ...Object.fromEntries(files), '24.yml': last }, { entry: '0.yml', scenario: 'b' })
  expect(await text('GET /a')).toBe('last')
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
