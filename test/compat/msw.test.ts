import { beforeAll, describe, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'

const consumer = (node, packages) => createConsumer({ from: ['fixtures/msw'], node, packages })

test.for(['2.0.0', '2.6.0', '2.12.0', '2', '3'])('the handlers of MSW %s run', async (version) => {
  const project = await consumer(24, [`msw@${version}`, 'graphql@16', 'ws@8'])
  for (const mode of ['server', 'source']) expect(await project.succeed(`node handlers.mjs ${mode}`)).toBe('done\n')
})

describe('beside other interceptors', () => {
  const OTHERS = {
    msw20: 'msw@2.0.0',
    msw26: 'msw@2.6.0',
    msw2: 'msw@2',
    msw3: 'msw@3',
    nock13: 'nock@13',
    nock14: 'nock@14',
    nock15: 'nock@15',
  }
  let project: Consumer
  beforeAll(async () => {
    const aliases = Object.entries({ ...OTHERS, msw1: 'msw@1' }).map(([alias, name]) => `${alias}@npm:${name}`)
    project = await consumer(24, ['--legacy-peer-deps', 'graphql@16', ...aliases])
  })

  test.for(Object.keys(OTHERS))('%s gives one warning, whether it starts before or after', async (name) => {
    for (const order of ['before', 'after'])
      expect((await project.succeed(`node beside.mjs ${name} ${order}`)).match(/intercepting too/g)).toHaveLength(1)
  })

  test('a handler of MSW 1 is refused with its version', async () => {
    const script = "require('mockweave').setupMockServer(require('msw1').rest.get('/a', () => {}))"
    expect((await project.run(['node', '-e', script])).output).toContain('"GET /a" is from MSW 1 or older')
  })
})

test.for([
  ['jest --env=jsdom', ['jest@27']],
  ['jest --env=jsdom', ['jest@29', 'jest-environment-jsdom@29']],
  ['vitest run --globals --environment=jsdom', ['vitest@4', 'jsdom@26']],
  ['vitest run --globals --environment=happy-dom', ['vitest@4', 'happy-dom@21']],
] as const)('the stand-in works in a page under %s of %s', async ([command, packages]) => {
  expect(await (await consumer(20, [...packages])).succeed(command)).toMatch(/Tests:? +4 passed/)
})

test.for(['2.0.0', '2'])('the types fit those of MSW %s, and check response bodies', async (version) => {
  const project = await consumer(20, [`msw@${version}`, 'typescript@5', '@types/node@20', '--legacy-peer-deps'])
  const flags = '--noEmit --strict --skipLibCheck --target es2022 --module nodenext'
  expect(await project.succeed(`tsc ${flags} types.mts`)).toBe('')
})
