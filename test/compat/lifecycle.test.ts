import { afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { counting } from '../features/recording/record'
import { createConsumer, type Consumer } from '../support/consumer'
import { watching } from '../support/process'
import { startServer } from '../support/server'

const COMMON = 'jest@30 mocha@11 jsdom@26 react@19 react-dom@19 @testing-library/react@16 @testing-library/dom@10'
const NO_HOOKS = 'will not be reset after each test'

let real: Awaited<ReturnType<typeof startServer>>
beforeEach(async () => void (real = await startServer((_, response) => response.end('real'))))
afterEach(() => expect(real.seen.filter((line) => line !== 'GET /meant')).toEqual([]))

/** How each runner prints a test that has passed, and one that has failed. */
const MARKS = {
  vitest: [/^ +✓ .*> (.*)/gm, /^ +× .*> (.*)/gm],
  jest: [/^ +✓ (?!method)(.*)/gm, /^ +✕ (.*)/gm],
  mocha: [/^ok \d+ (.*)/gm, /^not ok \d+ (.*)/gm],
  node: [/^ *ok \d+ - (?!with|inside)(.*)/gm, /^ *not ok \d+ - (?!with|inside)(.*)/gm],
  bun: [/^\(pass\) (.*)/gm, /^\(fail\) (.*)/gm],
  deno: [/^(.*) \.\.\. ok/gm, /^(.*) \.\.\. FAILED/gm],
}

function runnerIn(project: () => Consumer) {
  const run = async (line: string, env = {}) =>
    (await project().run(line, { REAL: real.url, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', ...env })).output

  /** The counts of the tests that have passed and failed as they are meant to, or else all that was printed. */
  const tally = async (line: string, env = {}) => {
    const output = await run(line, env)
    const [passed, failed] = MARKS[line.split(' ')[0]].map((mark) => [...output.matchAll(mark)].map(([, name]) => name))
    const isAsMeant =
      failed.every((name) => name.includes('FAILS')) && /No mock matched|Expected no request/.test(output)
    return isAsMeant && !/Unhandled|Failed Suites|not be reset/.test(output)
      ? [passed.filter((name) => !name.includes('FAILS')).length, failed.length]
      : output
  }
  return { run, tally }
}

describe.for([
  { node: 20, packages: 'vitest@4 bun@1 deno@2' },
  { node: 24, packages: 'vitest@5' },
])('on Node $node with $packages', ({ node, packages }) => {
  let project: Consumer
  beforeAll(async () => {
    project = await createConsumer({ from: ['fixtures/lifecycle'], node, packages: `${COMMON} ${packages}`.split(' ') })
    project.write('setup.config.js', "export default { test: { setupFiles: ['setup.js'] } }")
  })
  const { run, tally } = runnerIn(() => project)
  const VITEST = 'vitest run --reporter=verbose --maxWorkers=1'

  test.for([
    `${VITEST} hooks/vitest`,
    `${VITEST} hooks/vitest --sequence.hooks=parallel`,
    'jest hooks/jest --verbose',
    'mocha hooks/mocha.cjs --reporter=tap',
    'node --test --test-reporter=tap hooks/node.test.js',
    'node --test --test-reporter=tap hooks/node-late.test.cjs',
    ...(node === 20 ? ['bun test ./hooks/bun.test.js'] : []),
  ])("a test ends after the user's hooks: %s", async (line) => {
    expect(await tally(line)).toEqual([10, 3])
  })

  test.for([
    [`${VITEST} recording/vitest`, '-t second'],
    ['jest recording/jest', '-t second'],
    ['mocha recording/mocha.cjs', '--grep second'],
    ['node recording/node.test.js', ''],
    ...(node === 20 ? [['bun test ./recording/bun.test.js', '-t second']] : []),
  ])('a recording names the test, which then replays alone: %s', async ([line, alone]) => {
    const counter = await counting()
    const env = { REAL: counter.url, RECORDING: `${line.split(' ')[0]}.yml` }
    expect(await project.succeed(line, { ...env, MOCKWEAVE_RECORD: '1' })).toContain('Recorded 2 requests')
    expect(project.read(env.RECORDING)).toMatch(/test: recording\/\w+\.[\w.]+ > second (> )?counts\n/)
    await project.succeed(`${line} ${alone}`.trim(), env)
    expect(counter.seen).toHaveLength(2)
  })

  test("and after Testing Library's, and an aroundEach", async () => {
    expect(await tally(`${VITEST} unmount --globals`)).toEqual([2, 2])
  })

  test.for([
    ['file', '--isolate'],
    ['file', '--no-isolate'],
    ['worker', '--no-isolate'],
  ])('a Vitest fixture lasts for its %s under %s', async ([SCOPE, flag]) => {
    const unshared = SCOPE === 'file' ? 1 : 0
    const line = `${VITEST} fixture/ ${unshared ? 'unshared ' : ''}${flag}`
    expect(await tally(line, { SCOPE })).toEqual([4 + unshared, 2])
  })

  test.for(['--no-isolate', '--pool=vmThreads'])('a shared instance serves every file under %s', async (flag) => {
    expect(await tally(`${VITEST} shared/ --config=setup.config.js ${flag}`)).toEqual([6, 3])
    expect(await tally(`${VITEST} shared/ unshared ${flag}`)).toEqual([7, 3])
  })

  test('node --import', async () => {
    expect(await tally('node --import ./setup.js --test --test-reporter=tap preloaded/node.test.js')).toEqual([2, 1])
  })

  test.runIf(node === 20)("Bun's --preload, and Deno", async () => {
    expect(await tally('bun test --preload ./setup.js preloaded/bun')).toEqual([6, 2])
    expect(await tally('deno test -A preloaded/deno.test.js')).toEqual([2, 1])
  })

  test.for([
    ['jest preloaded/plain --setupFiles=./preloaded/setup.cjs', 'setupFilesAfterEnv'],
    ['mocha preloaded/plain.test.cjs --require ./preloaded/setup.cjs', '--file'],
    ['node --import ./setup.js preloaded/node.test.js', 'with --test'],
    ...(node === 20 ? [['bun test preloaded/bun', '--preload']] : []),
  ])('%s gets one warning', async ([line, remedy]) => {
    const warnings = (await run(line)).split('\n').filter((text) => text.includes(NO_HOOKS) && !text.includes('|'))
    expect(warnings).toEqual([expect.stringContaining(remedy)])
  })
})

describe.for(['vitest@4', 'jest@30'])('after init, under %s, an edit of a mock file reruns its tests', (name) => {
  const isJest = name.startsWith('jest')
  let project: Consumer
  const commit = () => project.succeed('git -c user.name=test -c user.email=test@example.test commit -qam files')
  beforeAll(async () => {
    project = await createConsumer({ packages: [name] })
    await project.succeed('mockweave init')
    project.write('mocks.yml', `${project.read('mocks.yml')}include: more.yml\n`)
    project.write('more.yml', 'mapping: []')
    project.write('other.test.js', `${isJest ? '' : "import { test } from 'vitest'\n"}test('other', () => {})`)
    project.write('.gitignore', 'node_modules')
    await project.succeed('git init -q')
    await project.succeed('git add .')
    await commit()
  })
  const changed = isJest ? 'jest --onlyChanged' : 'vitest run --changed'

  test.for([changed, isJest ? 'jest --findRelatedTests more.yml' : 'vitest related more.yml --run'])(
    '%s',
    async (line) => {
      project.write('more.yml', 'mapping: broken')
      const { code, output } = await project.run(line)
      expect([code, output]).toEqual([1, expect.stringContaining('more.yml:1')])
      expect(output).not.toContain('other.test')
    },
  )

  test('in watch mode', async () => {
    project.write('more.yml', 'mapping: [] # edited')
    const { prints } = watching(project.start(isJest ? 'jest --watch' : 'vitest watch'))
    await prints(isJest ? /Ran all test suites/ : /Waiting for file changes/)
    project.write('more.yml', 'mapping: broken')
    expect(await prints(/more\.yml:1/)).toBeTruthy()
  })

  test.skipIf(isJest)('also when a setup file imports the instance', async () => {
    project.write('more.yml', 'mapping: []')
    project.write('setup.mjs', "import './server.mjs'")
    project.write('server.mjs', "import { setupMockServer } from 'mockweave'\nsetupMockServer('shared.yml')")
    project.write('shared.yml', 'mapping: []')
    project.write(
      'vitest.config.mjs',
      project.read('vitest.config.mjs').replace('{ plugins', "{ test: { setupFiles: 'setup.mjs' }, plugins"),
    )
    await project.succeed('git add .')
    await commit()
    project.write('shared.yml', 'mapping: [] # edited')
    expect(await project.succeed(changed)).toMatch(/Test Files +2 passed/)
  })
})
