import { spawn } from 'node:child_process'
import path from 'node:path'
import { expect, test } from 'vitest'
import { finished } from '../support/process'

const HEAD = `const { setupMockServer, http } = require(${JSON.stringify(path.resolve('dist/node/index.cjs'))})
const swallow = (path) => fetch('http://127.0.0.1:1' + path).catch(() => {})
const mocks = setupMockServer({ request: 'GET /ping' })`

const script = (body: string, before = '') =>
  finished(spawn(process.execPath, ['-e', `${before}\n${HEAD}\n;(async () => { ${body} })()`]))

test.for([
  ['at exit', '', 0],
  ['at process.exit', 'process.exit(7)', 7],
  ['at close', "mocks.close(); console.error('after')", 0],
  ['though a reset came first', 'mocks.reset()', 0],
] as const)('failures that nobody has collected are printed once and in full %s', async ([, ending, code]) => {
  const result = await script(`for (const n of [1, 2, 3, 4, 5, 6, 7, 7]) await swallow('/' + n); ${ending}`)
  expect([result.code, result.stdout]).toEqual([code, ''])
  expect(result.stderr.match(/No mock matched GET \S+\n\nClosest/g)).toHaveLength(7)
  expect(result.stderr).toMatch(/8 requests failed[^]*2 times[^]*mocks\.verify\(\).*\n.*\n(after\n)?$/)
})

test('a request that is found unmatched after close is printed at once', async () => {
  const slow = "mocks.use(http.get('/slow', () => new Promise((resolve) => setTimeout(resolve, 20))))"
  const { stderr } = await script(
    `${slow}; const sent = swallow('/slow'); mocks.close(); await sent; console.error('after')`,
  )
  expect(stderr).toMatch(/No mock matched GET[^]*after\n$/)
})

test.for([
  "swallow('/a'); await mocks.verify().catch(() => {})",
  "await mocks.isolate(() => swallow('/a')).catch(() => {})",
])('what has been collected is not printed: %s', async (body) => {
  expect(await script(body)).toMatchObject({ code: 0, output: '' })
})

test('without process.moduleLoadList, set-up warns', async () => {
  expect((await script('', 'delete process.moduleLoadList')).stderr).toMatch(/no process\.moduleLoadList.*verify/)
})
