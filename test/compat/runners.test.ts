import { beforeAll, describe, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'

interface Result {
  title: string
  failure?: string
}

const COMMON =
  `jest@30 jest-environment-jsdom@30 ts-jest@29 typescript@5 @types/jest@30 @types/node@24 mocha@11 happy-dom@21
  @babel/preset-typescript@7 @babel/plugin-transform-modules-commonjs@7 @faker-js/faker@10
  axios@1 got@14 ky@1 node-fetch@3 superagent@10 supertest@7`.split(/\s+/)

/** Exactly the tests that are meant to fail have failed, and for the reason that was meant. */
function expectOnlyMeantFailures(results: Result[], atLeast: number) {
  const isMeant = ({ title }: Result) => title.startsWith('FAILS')
  expect(results.filter((result) => result.failure && !isMeant(result))).toEqual([])
  for (const { title, failure } of results.filter(isMeant))
    expect(`${title}: ${failure}`).toMatch(/No mock matched GET|Expected a request matching GET/)
  expect(results.length).toBeGreaterThanOrEqual(atLeast)
}

describe.for([
  { node: 20, packages: ['vitest@4', 'jsdom@26', 'msw@2'] },
  { node: 24, packages: ['vitest@5', 'jsdom@31', 'msw@3'] },
])('on Node $node with $packages', ({ node, packages }) => {
  let project: Consumer
  beforeAll(async () => {
    project = await createConsumer({ from: ['fixtures/runners'], node, packages: [...COMMON, ...packages] })
  })

  /** Vitest and Jest write reports of one shape. */
  async function report(line: string[], env?: Record<string, string>) {
    project.write('report.json', '')
    const { output } = await project.run([...line, '--outputFile=report.json'], env)
    expect(output).not.toMatch(/Unhandled|open handle|did not exit/)
    const { testResults } = JSON.parse(
      project.read('report.json') || JSON.stringify({ testResults: [{ message: output, assertionResults: [] }] }),
    )
    return testResults.flatMap(({ assertionResults, message }) =>
      assertionResults.length === 0
        ? [{ title: 'the file', failure: message }]
        : assertionResults.map(({ title, failureMessages }) => ({ title, failure: failureMessages.join('\n') })),
    )
  }
  const vitest = (line: string) => report(['vitest', 'run', '--reporter=json', '--reporter=dot', ...line.split(' ')])
  const jest = (line: string, env?: Record<string, string>) =>
    report(['jest', '--json', '--detectOpenHandles', ...line.split(' ')], env)

  test('it is that version of Node', async () => {
    expect(await project.succeed('node --version')).toMatch(`v${node}.`)
  })

  test.for(['node', 'jsdom', 'happy-dom'])('Vitest in %s', async (environment) => {
    expectOnlyMeantFailures(await vitest(`vitest/suite --environment=${environment}`), 17)
  })

  test('Vitest: concurrent tests, HTTP clients, supertest and a separate MSW', async () => {
    expectOnlyMeantFailures(await vitest('vitest/concurrent vitest/clients vitest/own-msw --maxConcurrency=51'), 93)
  })

  test('Vitest with globals and a setup file', async () => {
    project.write('setup.config.mjs', "export default { test: { globals: true, setupFiles: ['setup/setup.mjs'] } }")
    expectOnlyMeantFailures(await vitest('setup/ --config=setup.config.mjs'), 2)
  })

  test.for(['node', 'jsdom'])('Jest in %s, as CommonJS and as ES modules', async (environment) => {
    expectOnlyMeantFailures(await jest(`jest/commonjs --env=${environment} --resetMocks --restoreMocks`), 17)
    expectOnlyMeantFailures(
      await jest(`jest/esm --env=${environment}`, { NODE_OPTIONS: '--experimental-vm-modules' }),
      17,
    )
  })

  test('Jest with TypeScript, through ts-jest and through Babel', async () => {
    expectOnlyMeantFailures(await jest('jest/typed --preset=ts-jest'), 5)
    const transform = JSON.stringify({
      '\\.ts$': [
        'babel-jest',
        { presets: ['@babel/preset-typescript'], plugins: ['@babel/plugin-transform-modules-commonjs'] },
      ],
    })
    expectOnlyMeantFailures(await jest(`jest/typed --env=jsdom --transform=${transform}`), 5)
  })

  test('Jest without globals', async () => {
    expectOnlyMeantFailures(
      await jest('jest/esm --injectGlobals=false', { NODE_OPTIONS: '--experimental-vm-modules' }),
      17,
    )
  })

  test.for([false, true])(
    'Jest with a setup file, and fake timers from the start (legacy: %s)',
    async (legacyFakeTimers) => {
      const config = JSON.stringify({
        setupFilesAfterEnv: ['./setup/setup.cjs'],
        fakeTimers: { enableGlobally: true, legacyFakeTimers },
      })
      expectOnlyMeantFailures(await jest(`setup/ --config=${config}`), 2)
    },
  )

  test('node:test', async () => {
    const { stdout } = await project.run('node --test --test-reporter=./node/reporter.mjs node/suite.test.mjs')
    expectOnlyMeantFailures(JSON.parse(stdout), 17)
  })

  test('Mocha', async () => {
    const { tests, failures } = JSON.parse((await project.run('mocha --reporter=json mocha/suite.cjs')).stdout)
    const failureOf = (title: string) => failures.find((failed) => failed.title === title)?.err.message
    expectOnlyMeantFailures(
      [...tests, ...failures].map(({ title }) => ({ title, failure: failureOf(title) })),
      17,
    )
  })

  test('a script with no runner', async () => {
    expect(await project.succeed('node node/script.mjs')).toBe('nobody\ntrue\n')
  })

  test('the matcher and the mappings are typed', async () => {
    expect(await project.succeed('tsc')).toBe('')
    const flags = '--noEmit --strict --skipLibCheck --target es2022 --module preserve --types node'
    expect(await project.succeed(`tsc ${flags} vitest/concurrent.test.ts`)).toBe('')
  })
})
