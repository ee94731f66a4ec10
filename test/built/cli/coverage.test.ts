import path from 'node:path'
import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { cliIn } from './cli'

const MOCKS = `mapping:
  - request: GET /used
  - request: GET /unused
  - request: GET /choice
    steps:
      - decision:
          default-step: other
          rules: [{ step: first, conditions: [{ source: 'request-metadata:query-string', equals: a }] }]
          steps:
            - create-response: { id: first, value: a }
            - create-response: { id: other, value: b }
`

async function withShards() {
  const cli = cliIn({ 'mocks.yml': MOCKS })
  for (const [coverage, paths] of Object.entries({ one: ['/used'], two: ['/used', '/choice'] })) {
    using mocks = await loadMocks(path.join(cli.folder, 'mocks.yml'), { root: cli.folder, coverage })
    for (const target of paths) await mocks.handle(new Request(`http://api.test${target}`))
  }
  return cli
}

test('merges shards, with the branches of decisions', async () => {
  const { code, stdout } = await (await withShards()).run('coverage one two')
  expect(code).toBe(0)
  expect(stdout).toMatchInlineSnapshot(`
    "  hits  where         mock
         2  mocks.yml:2   GET /used
    unused  mocks.yml:3   GET /unused
         1  mocks.yml:4   GET /choice
    unused  mocks.yml:10    → create-response "first"
         1  mocks.yml:11    → create-response "other"

    3 of 5 used (60%)
    "
  `)
})

test('--min fails below the percentage', async () => {
  const { run } = await withShards()
  expect((await run('coverage one two --min 60')).code).toBe(0)
  expect(await run('coverage one two --min 61')).toMatchObject({ code: 1, stderr: '60% is below the minimum of 61%\n' })
})

test('--json is for tools, and --clear starts afresh', async () => {
  const { run } = await withShards()
  expect(JSON.parse((await run('coverage one --json --clear')).stdout).percent).toBe(20)
  expect(await run('coverage one')).toMatchObject({ code: 1, stderr: expect.stringContaining('MOCKWEAVE_COVERAGE=1') })
})
