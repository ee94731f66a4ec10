import { loadMocks, setupMockServer } from 'mockweave'
import { afterEach, expect, test, vi } from 'vitest'

const turn = () => new Promise((resolve) => setImmediate(resolve))
const API = 'https://api.test'
afterEach(() => void vi.useRealTimers())

test('hold keeps matching answers back until the release', async () => {
  const mocks = setupMockServer({ request: 'GET /*', response: { body: '{{path}}' } })
  const arrived: string[] = []
  const get = async (path: string) => arrived.push(await (await fetch(API + path)).text())
  const held = mocks.hold('GET /slow/:n')
  const waiting = [get('/slow/1'), get('/slow/2')]
  expect((await held.request).url).toBe(`${API}/slow/1`)
  await get('/fast')
  await turn()
  expect(arrived).toEqual(['/fast'])
  held.release()
  await Promise.all(waiting)
  await get('/slow/3')
  expect(arrived).toEqual(['/fast', '/slow/1', '/slow/2', '/slow/3'])
})

test('a reset releases a held answer, and an abort ends its request', async () => {
  const mocks = setupMockServer({ request: 'GET /a' })
  const held = mocks.hold('GET /a')
  const client = new AbortController()
  const [aborted, kept] = [fetch(`${API}/a`, { signal: client.signal }), fetch(`${API}/a`)]
  await held.request
  client.abort()
  await expect(aborted).rejects.toMatchObject({ name: 'AbortError' })
  mocks.reset()
  expect((await kept).status).toBe(200)
})

test("with timers: 'fake', a delay follows the fake clock, and a hold does not end with it", async () => {
  const mocks = await loadMocks({ request: 'GET /*', response: { delay: '1m' } }, { timers: 'fake' })
  vi.useFakeTimers()
  mocks.hold('GET /held')
  const arrived: string[] = []
  for (const path of ['/slow', '/held']) void mocks.handle(new Request(API + path)).then(() => arrived.push(path))
  await vi.advanceTimersByTimeAsync(59_999)
  expect(arrived).toEqual([])
  await vi.runAllTimersAsync()
  expect(arrived).toEqual(['/slow'])
  mocks.reset()
})

test('without that option, a delay is real under fake timers', async () => {
  const mocks = await loadMocks({ response: { delay: 5 } })
  vi.useFakeTimers()
  expect((await mocks.handle(new Request(API)))?.status).toBe(200)
})
