import { afterEach, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { EXPECTED } from '../../fixtures/live/play.js'
import { launchChromium } from '../support/chromium'
import { createConsumer, type Consumer } from '../support/consumer'
import { specsOf } from '../support/playwright'
import { serving } from '../support/process'
import { freePort, startServer } from '../support/server'

let project: Consumer
let real: Awaited<ReturnType<typeof startServer>>
beforeAll(async () => {
  const packages = 'vitest@5 jsdom@31 jest@30 jest-environment-jsdom@30 ws@8 eventsource@4 vite@8 @playwright/test@1.66'
  project = await createConsumer({ from: ['fixtures/live'], node: 24, packages: packages.split(' ') })
})
beforeEach(async () => void (real = await startServer()))
afterEach(() => expect(real.seen).toEqual([]))

test.for(['node', 'jsdom'])('sockets and streams under Vitest in %s', async (environment) => {
  expect(await project.succeed(`vitest run live.test --environment=${environment}`, { REAL: real.url })).toMatch(
    '2 passed',
  )
})

test('under Jest', async () => {
  const line = 'jest --testRegex=jest.cjs --env=jsdom --detectOpenHandles'
  expect(await project.succeed(line, { REAL: real.url })).toMatch(/1 passed(?![^]*open handle)/)
})

test('in Playwright, and under mockweave run', async () => {
  const { stdout } = await project.run('playwright test --reporter=json', {
    REAL: real.url,
    PORT: String(await freePort()),
  })
  expect(specsOf(JSON.parse(stdout)).map(({ status, error }) => error?.message ?? status)).toEqual([
    ...Array(8).fill('passed'),
    expect.stringMatching(/No mock matched GET ws:\S+\/chats\/7\n\nClosest: live.yml:2 {2}socket \/chat\/:room/),
  ])
})

test('under serve', async () => {
  const { url } = await serving(project.start('mockweave serve live.yml --port 0'))
  const script = `import { EventSource } from 'eventsource'; import { play } from './play.js'
    console.log(JSON.stringify(await play('${url}', undefined, { WebSocket, EventSource })))`
  const seen = JSON.parse(await project.succeed(['node', '--input-type=module', '-e', script]))
  expect(seen).toEqual(EXPECTED.filter((line) => !line.includes('pushed')))
})

test('beside the service worker, where a socket can also be passed on', async () => {
  const { url } = await serving(project.start('vite dev --port 0 --host 127.0.0.1'))
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.goto(url)
  await page.waitForFunction('window.mocks')
  expect(
    await page.evaluate(`(${project.read('play.js').match(/async function play[^]*?\n}/)})('${real.url}', mocks.send)`),
  ).toEqual(EXPECTED)

  new WebSocketServer({ server: real.server }).on('connection', (socket) => socket.send('real'))
  const firstOf = (address: string) =>
    page.evaluate(
      (target) =>
        new Promise((resolve) => Object.assign(new WebSocket(target), { onmessage: resolve, onerror: resolve })).then(
          ({ data, type }) => data ?? type,
        ),
      address,
    )
  await page.evaluate("mocks.use({ request: 'GET /own', response: { passthrough: true } })")
  expect([await firstOf(`${real.url}/own`), await firstOf(`${real.url}/other`)]).toEqual(['real', 'error'])
})

test("beside the service worker, a mocked socket is as Chromium's own", async () => {
  const { url } = await serving(project.start('vite dev --port 0 --host 127.0.0.1'))
  new WebSocketServer({ server: real.server }).on('connection', (socket) => socket.send('real'))
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const probe = async (address) => {
    const attempt = (work) => {
      try {
        return void work()
      } catch (error) {
        return error.name
      }
    }
    class Sub extends WebSocket {
      sent = []
      send(data) {
        this.sent.push(data)
        super.send(data)
      }
    }
    const socket = new Sub(address, 'chat')
    await new Promise((resolve) => (socket.onmessage = resolve))
    socket.send('bye')
    return [
      [
        socket instanceof Sub,
        socket instanceof WebSocket,
        String(socket),
        Object.keys(socket),
        socket.sent,
        socket.OPEN,
      ],
      [[1001], [3000, 'é'.repeat(62)]].map((args) => attempt(() => socket.close(...args))),
      [[address, 'Bearer a'], [address, ['a', 'a']], [`${address}#a`], ['ftp://127.0.0.1']].map((args) =>
        attempt(() => new WebSocket(...args)),
      ),
    ]
  }
  const [mocked, plain] = [await browser.newPage(), await browser.newPage()]
  await mocked.goto(url)
  await mocked.waitForFunction('window.mocks')
  await plain.goto(`${url}/play.js`)
  const address = `${real.url.replace('http', 'ws')}/chat/7`
  const ofChromium = await plain.evaluate(probe, address)
  expect(ofChromium[1]).toEqual(['InvalidAccessError', 'SyntaxError'])
  expect(await mocked.evaluate(probe, address)).toEqual(ofChromium)
})
