import { setupMockServer } from 'mockweave'
import { expect, onTestFinished, test } from 'vitest'
import { folderWith, load } from '../../support/project'
import { startServer } from '../../support/server'

const filesOf = (...mappings) => ({ 'mappings/a.json': JSON.stringify({ mappings }) })
const answering = (response) => load(filesOf({ request: {}, response }))

test.each([
  { fixedDelayMilliseconds: 80 },
  { delayDistribution: { type: 'uniform', lower: 80, upper: 90 } },
  { delayDistribution: { type: 'lognormal', median: 5000, sigma: 0.1, maxValue: 80 } },
  { fixedDelayMilliseconds: 40, delayDistribution: { type: 'fixed', milliseconds: 40 } },
])('waits for %j', async (response) => {
  const { send } = await answering(response)
  const start = performance.now()
  await send('GET /a')
  expect(performance.now() - start).toBeGreaterThan(75)
  expect(performance.now() - start).toBeLessThan(3000)
})

test('dribbles the body', async () => {
  const { send } = await answering({ body: 'abcdefg', chunkedDribbleDelay: { numberOfChunks: 3, totalDuration: 90 } })
  const start = performance.now()
  const chunks = []
  for await (const chunk of (await send('GET /a'))!.body!) chunks.push(Buffer.from(chunk).toString())
  expect(chunks).toEqual(['ab', 'cd', 'efg'])
  expect(performance.now() - start).toBeGreaterThan(80)
})

test.each(['CONNECTION_RESET_BY_PEER', 'EMPTY_RESPONSE', 'RANDOM_DATA_THEN_CLOSE'])(
  'makes %s a network error',
  async (fault) => {
    const { send } = await answering({ fault })
    expect(await send('GET /a').then((response) => response!.type)).toBe('error')
  },
)

test('sends on to proxyBaseUrl', async () => {
  const { url } = await startServer()
  const { send } = await answering({
    proxyBaseUrl: `${url}/v2`,
    proxyUrlPrefixToRemove: '/api',
    additionalProxyRequestHeaders: { 'X-Added': '1' },
    removeProxyRequestHeaders: ['X-Gone'],
    headers: { 'X-Via': 'stub' },
  })
  const response = (await send('POST /api/a?b=1', { body: 'hi', headers: { 'x-gone': '1' } }))!
  const seen = await response.json()
  expect(seen).toMatchObject({ method: 'POST', url: '/v2/a?b=1', body: 'hi', headers: { 'x-added': '1' } })
  expect(seen.headers).not.toHaveProperty('x-gone')
  expect(response.headers.get('x-via')).toBe('stub')
})

test('keeps a scenario as named state', async () => {
  const step = (body, requiredScenarioState, newScenarioState?) => ({
    scenarioName: 'order',
    requiredScenarioState,
    newScenarioState,
    request: {},
    response: { body },
  })
  const { mocks, text } = await load(filesOf(step('new', 'Started', 'paid'), step('sent', 'sent')))
  expect(mocks.state).toEqual({ order: 'Started' })
  expect(await text('GET /a')).toBe('new')
  expect(mocks.state).toEqual({ order: 'paid' })
  mocks.setState({ order: 'sent' })
  expect(await text('GET /a')).toBe('sent')
  mocks.reset()
  expect(await text('GET /a')).toBe('new')
})

test.each([
  [{ equalToJson: { a: [{ b: 2 }] } }, /json\.a\[0\]\.b.*expected 2, got 1/],
  [{ equalToJson: { a: [] } }, /json\.a.*expected a list of 0, got one of 1/],
  [{ equalToJson: { a: [{}] } }, /json\.a\[0\]\.b.*expected nothing, got 1/],
  [{ matchesJsonPath: '$.c' }, /\$\.c.*expected something, got nothing/],
  [{ matchesJsonPath: { expression: '$.a[0].b', equalTo: '2' } }, /\$\.a\[0\]\.b.*expected "2", got 1/],
])('says where the body differs from %j', async (pattern, expected) => {
  const { url } = await startServer()
  const root = folderWith(filesOf({ request: { url: '/a', bodyPatterns: [pattern] }, response: {} }))
  const mocks = setupMockServer(root, { baseUrl: url, onUnmatched: (_, report) => new Response(report) })
  onTestFinished(() => mocks.close())
  const response = await fetch(`${url}/a`, { method: 'POST', body: '{"a":[{"b":1}]}' })
  expect(await response.text()).toMatch(expected)
})

test('cuts the body off for MALFORMED_RESPONSE_CHUNK', async () => {
  const response = await (await answering({ fault: 'MALFORMED_RESPONSE_CHUNK' })).send('GET /')
  expect(response.status).toBe(200)
  await expect(response.text()).rejects.toThrow('other side closed')
})
