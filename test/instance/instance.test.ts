import { http, HttpResponse } from 'mockweave'
import { expect, test, vi } from 'vitest'
import { load } from '../support/project'

const SHOP = `baseUrl: /v1
state: { a: 1 }
mapping:
  - { name: add, request: POST /cart, response: { status: 201 } }
  - { request: GET /user, response: { body: file } }
  - { request: GET /slow, response: { delay: 1h } }`

test('use puts any source in front until a reset, also under the prefix of the file', async () => {
  const { mocks, text } = await load({ 'mocks.yml': SHOP, 'more.yml': 'request: GET /user\nresponse: { body: more }' })
  const seen = []
  for (const source of [
    'more.yml',
    [{ request: 'GET /user', response: { body: 'inline' } }],
    http.get('*/user', () => HttpResponse.text('msw')),
  ]) {
    mocks.use(source)
    seen.push(await text('GET /v1/user'))
  }
  mocks.reset()
  expect([...seen, await text('GET /v1/user'), await text('GET /user')]).toEqual([
    'more',
    'inline',
    'msw',
    'file',
    undefined,
  ])
})

test('state is a copy, which setState adds to and reset restores', async () => {
  const { mocks } = await load(SHOP)
  const list = [1]
  mocks.setState({ list, at: new Date(0) })
  list.push(2)
  expect(mocks.state).toEqual({ a: 1, list: [1], at: '1970-01-01T00:00:00.000Z' })
  mocks.reset()
  expect(mocks.state).toEqual({ a: 1 })
})

test('the journal tells what came and what answered', async () => {
  const { mocks, send } = await load(SHOP)
  await send('POST /v1/cart', { json: { sku: 'A' } })
  await send('GET /none')
  expect(mocks.requests()).toMatchObject([
    {
      method: 'POST',
      url: 'http://api.test/v1/cart',
      headers: { 'content-type': 'application/json' },
      body: '{"sku":"A"}',
      json: { sku: 'A' },
      mapping: 'add',
      source: 'mocks.yml:4',
      status: 201,
    },
    { mapping: undefined, status: undefined },
  ])
  Object.assign(mocks.requests('POST /cart')[0].json as object, { sku: 'changed' })
  expect(mocks).toHaveReceived(
    { method: 'POST', path: '/cart', json: { sku: expect.stringMatching(/A/) } },
    { times: 1 },
  )
  expect(mocks).toHaveReceived('GET /user', { times: 0 })
  expect(mocks).not.toHaveReceived('POST /v1/cart', { times: 2 })
})

test('waitForRequest resolves with a later or an earlier request, or gives up', async () => {
  const { mocks, send } = await load(SHOP)
  const waiting = mocks.waitForRequest('POST /cart')
  await send('POST /v1/cart')
  expect([(await waiting).status, (await mocks.waitForRequest('POST /cart')).status]).toEqual([201, 201])
  await expect(mocks.waitForRequest('GET /user', { timeout: 1 })).rejects.toThrow('No request matched GET /user')
})

test('reset and abort end a delay', async () => {
  const { mocks, send } = await load(SHOP)
  await expect(send('GET /v1/slow', { signal: AbortSignal.timeout(5) })).rejects.toThrow(/timeout/)
  const pending = send('GET /v1/slow')
  mocks.reset()
  expect((await pending)?.status).toBe(200)
  expect(mocks.requests()).toEqual([])
})

test('a delay runs under fake timers', async ({ onTestFinished }) => {
  const { text } = await load('response: { body: a, delay: 2 }')
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  expect(await text('GET /')).toBe('a')
})

test('isolate keeps state, overrides and journal apart', async () => {
  const { mocks, json } = await load(SHOP)
  const run = (a: number) =>
    mocks.isolate(async () => {
      mocks.setState({ a })
      mocks.use({ request: 'GET /a', response: { json: [a, '{{state.a}}'] } })
      await new Promise((resolve) => setTimeout(resolve))
      return [...(await json('GET /a')), mocks.requests().length]
    })
  expect((await Promise.all([run(2), run(3)])).flat()).toEqual([2, 2, 1, 3, 3, 1])
  expect([mocks.state, mocks.requests()]).toEqual([{ a: 1 }, []])
})

test("overrides and patterns may name the file's parsing entries", async () => {
  const { mocks, text } = await load("parsing: { Regex: { verb: '^\\w+' } }\nmapping: [{ request: { method: POST } }]")
  mocks.use({ request: { method: 'POST', content: { verb: 'stop' } }, response: { body: '{{parsing.verb}}ped' } })
  expect([await text('POST /', { body: 'stop it' }), await text('POST /', { body: 'go on' })]).toEqual(['stopped', ''])
  expect(mocks).toHaveReceived({ method: 'POST', content: { verb: 'go' } }, { times: 1 })
})
