import { beforeAll, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'
import { startServer } from '../support/server'

const ANGULAR = ['cli', 'build', 'core', 'common', 'compiler', 'compiler-cli', 'platform-browser'].map(
  (name) => `@angular/${name}@22`,
)
const QUIET = { NG_CLI_ANALYTICS: 'false' }

let project: Consumer
beforeAll(async () => {
  const packages = [...ANGULAR, 'rxjs@7', 'tslib@2', 'jsdom@31', 'vitest@4', 'typescript@6.0', '@types/node@24']
  project = await createConsumer({ from: ['fixtures/angular'], node: 24, packages })
})

test('a shared setup file serves every spec of a worker, in a CommonJS package', async () => {
  const real = await startServer()
  const run = (env = {}) => project.run('ng test --watch=false', { ...QUIET, REAL: real.url, ...env })
  expect(await run()).toMatchObject({ code: 0, output: expect.stringContaining('6 passed') })
  expect(await run({ SWALLOW: '1' })).toMatchObject({ code: 1, output: expect.stringContaining('3 failed | 3 passed') })
  expect(real.seen).toEqual([])
})

test('init writes a test that the builder runs', async () => {
  const [, command] = /Run it: (.*)/.exec(await project.succeed('mockweave init'))!
  expect(await project.succeed(command, QUIET)).toContain('2 passed')
})
