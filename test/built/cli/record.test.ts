import { expect, test } from 'vitest'
import { startServer } from '../../support/server'
import { cliIn } from './cli'

const textAt = async (url) => (await fetch(url)).text()

test.each([
  ['a new file', {}],
  ['a file with a base URL', { 'out.yml': 'baseUrl: /v1\n' }],
])('records in %s what serve then replays', async (_name, files) => {
  const upstream = await startServer(({ url }, response) => response.end(`real ${url.split('?')[0]}`))
  const { serve, read } = cliIn(files)
  const recorder = await serve(`record ${upstream.url} -o out.yml -p 0 --redact pin`)
  expect(await textAt(`${recorder.url}/v1/a?pin=hush`)).toBe('real /v1/a')
  await recorder.prints(/Recorded GET \/v1\/a \(200\)/)
  await Promise.all([recorder.stop(), upstream.stop()])
  expect(read('out.yml')).not.toContain('hush')
  expect(await textAt(`${(await serve('serve out.yml -p 0')).url}/v1/a?pin=2`)).toBe('real /v1/a')
})

test('forwards only what the file does not answer, under the path of the upstream', async () => {
  const upstream = await startServer()
  const { serve } = cliIn({ 'out.yml': 'mapping: [{ request: GET /mine, response: { body: mine } }]' })
  const { url } = await serve(`record ${upstream.url}/api -o out.yml -p 0`)
  expect(await textAt(`${url}/mine`)).toBe('mine')
  await textAt(`${url}/new`)
  expect(upstream.seen).toEqual(['GET /api/new'])
})

test('refuses an upstream that is no URL', async () => {
  expect(await cliIn().run('record nowhere -o out.yml')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is no URL'),
  })
})
