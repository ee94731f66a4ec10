import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { nodePlatform } from '../../src/hosts/node/platform'
import { dispatch } from '../../src/instance/dispatch'
import { MockInstance } from '../../src/instance/mock-instance'

const SOURCE = [
  { request: 'GET /a', response: { body: 'a' } },
  { request: 'GET /slow', response: { fault: 'hang' } },
  { request: 'GET /broken', response: { headers: { a: '{{query.a}}' } } },
]
const EVENTS = ['start', 'match', 'unmatched', 'response', 'abort', 'end'].map((name) => `request:${name}`)
const get = (path, signal?) => ({ method: 'GET', url: `http://api.test${path}`, headers: new Headers(), signal })

async function watched(options = {}) {
  const mocks = await loadMocks(SOURCE, options)
  const seen = []
  for (const name of [...EVENTS, 'failure']) mocks.emitter.on(name, () => seen.push(name.replace('request:', '')))
  return { mocks, seen }
}

test.for([
  ['/a', {}, 'start match response end'],
  ['/none', {}, 'start unmatched failure end'],
  ['/broken?a=%0A', {}, 'start match failure end'],
  ['/none', { onUnmatched: 'passthrough' }, 'start unmatched end'],
  ['/a', { passthrough: 'api.test' }, ''],
] as const)('GET %s with %o is decided without waiting, and gives the events "%s"', async ([path, options, events]) => {
  const { mocks, seen } = await watched(options)
  expect(dispatch([mocks], get(path))).not.toBeInstanceOf(Promise)
  expect(seen.join(' ')).toBe(events)
})

test('the answer of onUnmatched is a response', async () => {
  const { mocks, seen } = await watched({ onUnmatched: () => new Response() })
  await dispatch([mocks], get('/none'))
  expect(seen.join(' ')).toBe('start unmatched response end')
})

test('a client that gives up gets no response event', async () => {
  const { mocks, seen } = await watched()
  await dispatch([mocks], get('/slow', AbortSignal.timeout(1)))
  expect(seen.join(' ')).toBe('start match abort end')
})

test("a feature's hooks run in the order that docs/architecture.md gives", async () => {
  const seen = []
  const note = (name, result?) => (seen.push(name), result)
  const feature = {
    aroundLoad: (sources, next) => next(note('aroundLoad', sources)),
    onMockFile: () => note('onMockFile'),
    afterCompile: () => note('afterCompile'),
    attach: () => note('attach'),
    around: (_, next) => note('around', next)(),
    skipsRoute: () => note('skipsRoute', true),
    fallback: async () => note('fallback', { status: 200, headers: [] }),
    onReply: (_, reply) => note('onReply', { ...reply, body: 'changed' }),
  }
  const mocks = new MockInstance({ mapping: SOURCE }, {}, { ...nodePlatform, features: [() => feature] })
  expect(await (await mocks.handle(new Request('http://api.test/a'))).text()).toBe('changed')
  expect(seen).toEqual(Object.keys(feature))
})
