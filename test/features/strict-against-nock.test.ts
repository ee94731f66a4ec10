import fc from 'fast-check'
import { setupMockServer } from 'mockweave'
import http from 'node:http'
import { expect, test } from 'vitest'
import { startServer } from '../support/server'

type Pairs = [string, string][]
type Call = { method: string; path: string; query: Pairs; form?: Pairs; json?: { top: Pairs; inner: Pairs } }

const [name, value] = [fc.constantFrom('a', 'b', 'c'), fc.constantFrom('1', '2', 'x.y', 'xzy', '')]
const pairs = fc.array(fc.tuple(name, value), { maxLength: 3 })
const head = { path: fc.constantFrom('/p', '/q'), query: pairs }
const call = fc.oneof(
  fc.record({ method: fc.constant('GET'), ...head }),
  fc.record({
    method: fc.constant('POST'),
    ...head,
    form: fc.array(fc.tuple(name, value), { minLength: 1, maxLength: 3 }),
  }),
  fc.record({ method: fc.constant('PUT'), ...head, json: fc.record({ top: pairs, inner: pairs }) }),
)
const mutation = fc.record({
  kind: fc.constantFrom('skip', 'double', 'add', 'repeat', 'drop', 'change'),
  at: fc.tuple(fc.nat(), fc.nat(), fc.nat()),
  pair: fc.tuple(name, value),
})

function mutated(original: Call[], { kind, at, pair }) {
  const calls: Call[] = JSON.parse(JSON.stringify(original))
  const index = at[0] % calls.length
  const { query, form, json } = calls[index]
  const lists = [query, form, json?.top, json?.inner].filter((list) => list !== undefined)
  const list = lists[at[1] % lists.length]
  const place = at[2] % Math.max(1, list.length)
  if (kind === 'skip') calls.splice(index, 1)
  else if (kind === 'double') calls.splice(index, 0, calls[index])
  else if (kind === 'add' || list.length === 0) list.push(pair)
  else if (kind === 'repeat') list.push([list[place][0], pair[1]])
  else if (kind === 'drop') list.splice(place, 1)
  else list[place][1] = pair[1]
  return calls
}

const jsonOf = ({ json }: Call) => json && { ...Object.fromEntries(json.top), list: [Object.fromEntries(json.inner)] }
const grouped = (list: Pairs) =>
  Object.fromEntries(
    list.map(([key]) => {
      const values = list.filter(([other]) => other === key).map(([, text]) => text)
      return [key, values.length === 1 ? values[0] : values]
    }),
  )

/** Whether every call was answered. The client swallows its errors, so a test would not notice by itself. */
async function play(origin: string, calls: Call[]) {
  let isWhole = true
  for (const each of calls)
    await new Promise((resolve) => {
      const headers = { 'content-type': each.form ? 'application/x-www-form-urlencoded' : 'application/json' }
      const search = each.query.length > 0 ? `?${new URLSearchParams(each.query)}` : ''
      http
        .request(origin + each.path + search, { method: each.method, headers, agent: false }, (response) => {
          isWhole &&= response.statusCode === 200
          response.resume().on('end', resolve)
        })
        .on('error', () => resolve((isWhole = false)))
        .end(each.form ? String(new URLSearchParams(each.form)) : JSON.stringify(jsonOf(each)))
    })
  return isWhole
}

async function passesNock(origin: string, expected: Call[], sent: Call[]) {
  const { default: nock } = await import('nock')
  const scope = nock(origin)
  for (const each of expected)
    scope
      .intercept(each.path, each.method, each.form ? grouped(each.form) : jsonOf(each))
      .query(grouped(each.query))
      .reply(200)
  const passes = (await play(origin, sent)) && scope.isDone()
  nock.cleanAll()
  return passes
}

async function passesStrict(origin: string, expected: Call[], sent: Call[]) {
  // The background would answer whatever the overrides leave.
  const mocks = setupMockServer({ request: 'ANY *' }, { strict: true })
  for (const each of expected) {
    const { method, path, query, form } = each
    mocks.use({ request: { method, path, query: grouped(query), form: form && grouped(form), json: jsonOf(each) } })
  }
  await play(origin, sent)
  return mocks
    .verify()
    .then(
      () => true,
      () => false,
    )
    .finally(mocks.close)
}

test('strict fails whenever nock does, and both pass the client as it was written', { timeout: 120_000 }, async () => {
  const { url, seen } = await startServer()
  const clients = fc
    .sample(fc.tuple(fc.array(call, { minLength: 1, maxLength: 3 }), mutation), { seed: 7, numRuns: 150 })
    .map(([calls, change]) => ({ calls, sent: mutated(calls, change) }))
  const verdictsOf = async (passes: typeof passesNock) => {
    const verdicts = []
    for (const { calls, sent } of clients) {
      expect(await passes(url, calls, calls), `${JSON.stringify(calls)}`).toBe(true)
      verdicts.push(await passes(url, calls, sent))
    }
    return verdicts
  }
  // Ours first, since nock intercepts from its import on.
  const [ours, nocks] = [await verdictsOf(passesStrict), await verdictsOf(passesNock)]
  expect(clients.filter((_, index) => ours[index] && !nocks[index])).toEqual([])
  expect(nocks.filter((passes) => !passes).length).toBeGreaterThan(100)
  expect(seen).toEqual([])
})
