import http from 'node:http'
import { setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'
import { startServer } from '../support/server'

test('verify waits for a request that the test did not await, and throws its failure once', async () => {
  const { url, seen } = await startServer()
  const mocks = setupMockServer({ request: 'GET /ping' })
  await mocks.verify()
  http
    .request(`${url}/late`, { method: 'POST' })
    .on('error', () => {})
    .end('body')
  await expect(mocks.verify()).rejects.toThrow(`No mock matched POST ${url}/late`)
  await mocks.verify()
  expect([mocks.requests().length, seen]).toEqual([1, []])
})

test('inside isolate, verify sees the failures of that call alone', async () => {
  const { url } = await startServer()
  const mocks = setupMockServer()
  await fetch(`${url}/outer`).catch(() => {})
  await mocks.isolate(async () => {
    await mocks.verify()
    await fetch(`${url}/inner`).catch(() => {})
    await expect(mocks.verify()).rejects.toThrow('/inner')
  })
  await expect(mocks.verify()).rejects.toThrow('/outer')
})
