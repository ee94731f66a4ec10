import { graphql, http, HttpResponse, loadMocks, setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'

const operation = (name: string) => ({
  request: { graphql: { operation: name } },
  response: { json: { data: `${name} {{variables.n}}` } },
})
const send = (...names: string[]) =>
  fetch('https://api.test/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(names.map((name, n) => ({ query: `query ${name} { a }`, variables: { n } }))),
  }).then((response) => response.json())

test('a batch is answered operation by operation, each in the journal', async () => {
  const mocks = setupMockServer([
    operation('A'),
    graphql.query('B', () => HttpResponse.json({ data: 'handler' })),
    { request: 'POST /graphql', response: { status: 500, body: 'down' } },
  ])
  expect(await send('A', 'B', 'A', 'C')).toEqual([
    { data: 'A 0' },
    { data: 'handler' },
    { data: 'A 2' },
    { errors: [{ message: 'down' }] },
  ])
  expect(mocks.requests()).toHaveLength(4)
  expect(mocks).toHaveReceived({ graphql: { operation: 'A' } }, { times: 2 })
})

test('the report tells which operation is unmatched', async () => {
  const mocks = setupMockServer(operation('A'))
  await expect(mocks.isolate(() => send('A', 'Z'))).rejects.toThrow('expected "A", got "Z"')
})

test('a batch goes whole to a mapping that was written for it', async () => {
  const whole = { response: { json: 'whole' } }
  setupMockServer([
    operation('A'),
    { request: { method: 'POST', json: [{}, {}] }, ...whole },
    { request: 'POST /graphql', ...whole },
  ])
  expect([await send('A', 'A'), await send('B')]).toEqual(['whole', 'whole'])
})

const elsewhere = graphql.link('https://other.test/graphql')

test.for([
  ['another origin', elsewhere.query('A', () => HttpResponse.json({}))],
  ['any operation of another origin', elsewhere.operation(() => HttpResponse.json({}))],
  ['any origin', graphql.operation(() => HttpResponse.json({}))],
] as const)('a list that only looks like a batch is answered once, beside a handler for %s', async ([, handler]) => {
  for (const search of [
    { request: 'POST /search', response: { json: 'found' } },
    http.post('/search', () => HttpResponse.json('found')),
  ]) {
    const mocks = await loadMocks([handler, search])
    const body = '[{"query":"cats"},{"query":"dogs"}]'
    const response = await mocks.handle(new Request('https://api.test/search', { method: 'POST', body }))
    expect([await response!.json(), mocks.requests().length]).toEqual(['found', 1])
  }
})

test.for([
  ['mapping', operation('A')],
  ['handler', graphql.query('A', () => HttpResponse.json({ data: 'A 0' }))],
] as const)('a GraphQL %s as an override wins over a base handler for the URL', async ([, override]) => {
  const mocks = setupMockServer(http.post('/graphql', () => HttpResponse.json({ data: 'base' })))
  mocks.use(override)
  expect(await send('A', 'B')).toEqual([{ data: 'A 0' }, { data: 'base' }])
})

test('a handler in front of the GraphQL mocks gets the whole batch, also from a newer instance', async () => {
  const whole = http.post('/graphql', async ({ request }) => HttpResponse.json((await request.json()).length))
  const mocks = setupMockServer(operation('A'))
  mocks.use(whole)
  expect(await send('A', 'A')).toBe(2)
  mocks.reset()
  setupMockServer([{ request: 'GET /other' }, whole])
  expect(await send('A', 'A', 'A')).toBe(3)
})
