import { expect, test } from 'vitest'
import { createConsumer } from '../support/consumer'
import { specsOf } from '../support/playwright'
import { freePort, startServer } from '../support/server'

test('sockets with a protocol, streams and uploads work under the oldest Playwright', async () => {
  const project = await createConsumer({
    from: ['fixtures/live'],
    packages: ['@playwright/test@1.50', 'ws@8', 'eventsource@4'],
  })
  const real = await startServer()
  const { stdout } = await project.run('playwright test --reporter=json --grep-invert=FAILS', {
    // This Playwright hangs on Node 24, and Node 20 has the server's WebSocket behind a flag.
    NODE_OPTIONS: '--experimental-websocket',
    REAL: real.url,
    PORT: String(await freePort()),
  })
  expect(specsOf(JSON.parse(stdout)).map(({ status, error }) => error?.message ?? status)).toEqual(
    Array(8).fill('passed'),
  )
  expect(real.seen).toEqual([])
})
