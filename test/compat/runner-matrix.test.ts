import fs from 'node:fs'
import { afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'
import { watching } from '../support/process'
import { startServer } from '../support/server'

/** The command that runs fixtures/contract under each runner, and how many files that is. */
const COMMANDS: Record<string, [command: string, files?: number][]> = {
  vitest: [['vitest run vitest/own']],
  jest: [['jest globals/'], ['jest globals/ --env=jsdom']],
  node: [
    ['node --test node/own.test.mjs'],
    ['node --import ./server.cjs --test node/suite.test.mjs node/preloaded.test.mjs', 2],
  ],
  mocha: [
    ['mocha globals'],
    ['mocha shared', 3],
    ['mocha globals --ui tdd'],
    ['mocha shared --parallel --jobs 2', 3],
    ['mocha globals shared --parallel --jobs 2', 4],
  ],
  bun: [['bun test ./bun/own.test.mjs']],
  deno: [['deno test -A deno/own.test.mjs']],
  jasmine: [['jasmine --config=jasmine.json']],
  ava: [['ava ava/own.test.mjs'], ['ava ava/own.test.mjs --no-worker-threads']],
  tap: [['tap tap/own.test.mjs --disable-coverage --allow-empty-coverage'], ['node tap/own.test.mjs']],
  '@cucumber/cucumber': [['cucumber-js cucumber --require cucumber/steps.cjs']],
  '@rstest/core': [['rstest run rstest/own']],
}

const DOM = 'undici@5 whatwg-fetch@3'
const MATRIX = [
  {
    node: 20,
    runners: 'vitest@3 jest@27 mocha@10 jasmine@5 ava@5 tap@18 @cucumber/cucumber@10 @rstest/core@0.6',
    more: `${DOM} happy-dom@15`,
  },
  { node: 20, runners: 'jest@28 bun@1 deno@2', more: `${DOM} jest-environment-jsdom@28 jest-fixed-jsdom@0.0.9` },
  { node: 20, runners: 'jest@29', more: 'undici@6 whatwg-fetch@3 jest-environment-jsdom@29 jest-fixed-jsdom' },
  {
    node: 24,
    runners: 'vitest@5 jest@30 mocha@12 jasmine@7 ava@8 tap@21 @cucumber/cucumber@13 @rstest/core@0.12',
    more: 'undici@6 whatwg-fetch@3 jest-environment-jsdom@30 jest-fixed-jsdom happy-dom@20',
  },
]

const TESTS_IN_A_FILE = 5
const nameOf = (runner: string) => runner.replace(/@[\d.]+$/, '')

let real: Awaited<ReturnType<typeof startServer>>
beforeEach(async () => void (real = await startServer((_, response) => response.end('real'))))
afterEach(() => expect(real.seen).toEqual([]))

test('the manual lists every version of the matrix', () => {
  const rows = fs.readFileSync('docs/runners.md', 'utf8').split('\n')
  for (const runner of MATRIX.flatMap(({ runners }) => runners.split(' '))) {
    const row = rows.find((line) => line.startsWith(`| \`${nameOf(runner)}\``))
    expect(row?.split(/[\s,]+/), `${runner}`).toContain(runner.split('@').at(-1))
  }
})

describe.for(MATRIX)('on Node $node with $runners', ({ node, runners, more }) => {
  const names = runners.split(' ').map(nameOf)
  const has = (name: string) => names.includes(name)
  let project: Consumer
  beforeAll(async () => {
    project = await createConsumer({ from: ['fixtures/contract'], node, packages: `${runners} ${more}`.split(' ') })
  })
  const envOf = (more = {}) => ({
    REAL: real.url,
    LOG: `${project.folder}/log.txt`,
    DENO_NO_UPDATE_CHECK: '1',
    DO_NOT_TRACK: '1',
    ...more,
  })
  const run = async (line: string, env = {}) => {
    project.write('log.txt', '')
    const result = await project.run(line, envOf(env))
    return { ...result, passed: project.read('log.txt').split('\n').length - 1 }
  }
  const expectClean = async (line: string) => {
    const result = await run(line)
    expect(result.output).not.toContain('mockweave:')
    expect(result.code, `${result.output}`).toBe(0)
    return result
  }

  const withoutIsolation = ['suite', 'preloaded'].map((name) => [
    `node --import ./server.cjs --test --test-isolation=none node/${name}.test.mjs`,
  ])
  const commands = [
    ...names.flatMap((name) => COMMANDS[name]),
    ...(has('vitest') ? COMMANDS.node : []),
    ...(node === 24 ? withoutIsolation : []),
  ]
  test.for(commands)('%s keeps the contract', async ([line, files = 1]) => {
    expect((await expectClean(line)).passed).toBe(files * TESTS_IN_A_FILE)
    const { code, output, passed } = await run(line, { SWALLOW: '1' })
    expect(output).toContain(`No mock matched GET ${real.url}/unmatched`)
    expect(output).not.toContain('mockweave:')
    expect([code === 0, passed]).toEqual([false, files * TESTS_IN_A_FILE])
  })

  test.for([
    'jest strict/with-globals',
    'node --test strict/with-node.cjs',
    ...(has('mocha') ? ['mocha strict/with-globals.test.js', 'vitest run strict/with-globals --globals'] : []),
  ])('%s checks expectations', async (line) => {
    await expectClean(line)
    const { code, output } = await run(line, { SKIP: '1' })
    expect([code === 0, output]).toEqual([false, expect.stringContaining('GET /own, but received none')])
  })

  test('Jest: concurrent tests get the mocks of their own suite', async () => {
    await expectClean('jest jest/concurrent')
  })

  test.for([
    '--env=jsdom',
    '--env=jsdom --setupFiles=./jest/undici-polyfill.js',
    '--env=jsdom --setupFiles=whatwg-fetch',
    ...(more.includes('fixed') ? ['--env=jest-fixed-jsdom'] : []),
  ])('Jest %s', async (flags) => {
    await expectClean(`jest jest/dom globals/ ${flags}`)
  })

  describe.runIf(has('ava'))('the other runners', () => {
    test.for([
      'ava ava/outer.test.mjs',
      'tap tap/outer.test.mjs --disable-coverage --allow-empty-coverage',
      'rstest run rstest/outer',
    ])('an override that is made outside a test lasts: %s', async (line) => void (await expectClean(line)))

    test("AVA's concurrent tests are told of isolate", async () => {
      expect((await run('ava ava/outer.test.mjs', { SHARE: '1' })).output).toMatch(
        /AVA runs them at the same time.*mocks\.isolate/,
      )
    })

    test('a tap file without tests fails too', async () => {
      expect(await run('tap tap/bare.test.mjs --disable-coverage --allow-empty-coverage')).toMatchObject({
        code: 1,
        output: expect.stringContaining('No mock matched'),
      })
    })

    test('happy-dom', async () => void (await expectClean('vitest run vitest/happy-dom')))

    test("Mocha's --require beside a flag of Node's gets a warning", async () => {
      expect((await run('mocha shared/a.test.js --require ./server.cjs --no-deprecation')).output).toContain(
        'with --file',
      )
    })

    test('mocha --watch keeps the contract in a second run', async () => {
      const { prints } = watching(project.start('mocha shared --watch --reporter=dot', envOf({ SWALLOW: '1' })))
      await prints(/3 failing[^]*waiting/)
      project.write('shared/a.test.js', `${project.read('shared/a.test.js')}\n`)
      const [, second] = await prints(/waiting[^]*?(\d+ passing[^]*)waiting/)
      expect(second).toContain('3 failing')
      expect(second).not.toContain('AssertionError')
    })
  })
})
