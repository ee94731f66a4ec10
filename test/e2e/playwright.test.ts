import { beforeAll, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'
import { specsOf } from '../support/playwright'

let project: Consumer
beforeAll(async () => {
  project = await createConsumer({ from: ['fixtures/playwright'], packages: ['@playwright/test@1.66'] })
})

test('every trap passes, over two shards of two workers each', async () => {
  const results = []
  for (const shard of ['1/2', '2/2']) {
    const { stdout } = await project.run(`playwright test --workers=2 --shard=${shard} --reporter=json`, {
      MOCKWEAVE_COVERAGE: '1',
    })
    results.push(...specsOf(JSON.parse(stdout)))
  }
  const [meant, others] = [true, false].map((fails) =>
    results.filter(({ title }) => title.startsWith('FAILS') === fails),
  )
  expect(
    others.filter(({ status }) => status !== 'passed').map(({ title, error }) => `${title}: ${error.message}`),
  ).toEqual([])
  expect(others).toHaveLength(25)
  const unmatched = expect.stringMatching(
    /No mock matched GET https:\/\/app.test\/mee\n\nClosest: mocks.yml:7 {2}GET \/me/,
  )
  const unmet = expect.stringContaining('Expected 1 request for GET /never, but received none')
  expect(meant.map(({ error }) => error?.message)).toEqual(Array(2).fill(unmatched).concat(unmet))

  const journal = meant.flatMap(({ attachments }) => attachments).find(({ name }) => name === 'mockweave journal')
  expect(JSON.parse(atob(journal.body)).map(({ url }) => url)).toEqual([
    'https://app.test/page/home',
    'https://app.test/mee',
  ])
  expect(await project.succeed('mockweave coverage --min 100')).toContain('8 of 8 used')
})

test("setupMockServer under Playwright's runner gets a warning", async () => {
  project.write('node.config.mjs', "export default { testMatch: 'in-node.mjs' }")
  project.write(
    'in-node.mjs',
    "import { test } from '@playwright/test'\nimport { setupMockServer } from 'mockweave'\nsetupMockServer()\ntest('a', () => {})",
  )
  expect(await project.succeed('playwright test -c node.config.mjs')).toContain(
    "use the fixture of 'mockweave/playwright'",
  )
})
