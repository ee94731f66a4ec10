import { loadMocks } from '../../../src/setup/setup-mock-server'
import { expect, test } from 'vitest'
import { ServerLink } from '../../../src/hosts/playwright/server-link'
import { watching } from '../../support/process'
import { freePort, startServer } from '../../support/server'
import { cliIn } from './cli'

const serverWith = (api: string, port: number) => `const cluster = require('cluster')
  const ask = () => fetch('${api}/who').then((response) => response.text(), () => 'failed')
  const start = (onListening) => {
    const server = require('http').createServer(async ({ url }, response) => {
      if (url === '/exit') return response.end('', () => process.exit())
      if (url === '/restart') return server.close(), response.end(), start(() => console.log('restarted'))
      const [count, wait] = url.slice(1).split('/').map(Number)
      if (wait) await new Promise((resolve) => (response.flushHeaders(), setTimeout(resolve, wait)))
      response.end([...new Set(await Promise.all(Array.from({ length: count }, ask)))].join())
    }).listen(${port}, '127.0.0.1', onListening)
  }
  if (cluster.isPrimary && process.argv[2]) for (const _ of [1, 2]) cluster.fork().on('exit', () => console.log('exited'))
  else start(() => console.log('listening'))`

/** A server under run, and a test's mocks that are linked to it as the Playwright fixture links them. */
async function linked(flag = '') {
  const [{ url: api }, port] = [await startServer(), await freePort()]
  const { start } = cliIn({
    'mocks.yml': 'request: GET /who\nresponse: { body: file }',
    'server.cjs': serverWith(api, port),
  })
  const { prints } = watching(start(`run mocks.yml -- node server.cjs ${flag}`.trim()))
  await prints(flag ? /listening[^]*listening/ : /listening/)
  const mocks = await loadMocks({ request: 'GET /who', response: { body: 'test' } })
  const link = new ServerLink(mocks)
  const visit = async (path) => {
    const url = `http://127.0.0.1:${port}${path}`
    return fetch(url, { headers: { 'x-mockweave-test': (await link.markFor(url)) ?? '', connection: 'close' } })
  }
  return { mocks, prints, visit, text: async (path) => (await visit(path)).text() }
}

test('a test whose process is busy still answers every request', async () => {
  const { mocks, visit } = await linked()
  const response = await visit('/700/50')
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000)
  expect([await response.text(), mocks.requests().length]).toEqual(['test', 700])
})

test("a test's mocks hold when one of two cluster workers has exited", async () => {
  const { prints, text } = await linked('cluster')
  await text('/exit')
  await prints(/exited/)
  expect(await text('/1')).toBe('test')
})

test('and when the old server of a restart closes after the new one listens', async () => {
  const { prints, text } = await linked()
  await text('/restart')
  await prints(/restarted/)
  expect(await text('/1')).toBe('test')
})

test('what a server sends for a test that has ended goes to the files, with a warning', async () => {
  const { mocks, prints, visit } = await linked()
  const response = await visit('/1/200')
  mocks.close()
  expect(await response.text()).toBe('file')
  await prints(/The test that led to GET \S+ has ended/)
})
