export type RunnerName = 'vitest' | 'jest' | 'mocha' | 'node' | 'playwright'

export const STARTER_MOCKS = `# yaml-language-server: $schema=./node_modules/mockweave/dist/schema.json
baseUrl: https://api.example.test
literal: true # a value in a pattern is plain text, unless it stands under "matches"
mapping:
  - request: GET /users/:id
    response:
      json: { id: '{{number params.id}}', name: Ada }
`

const IMPORT = "import { setupMockServer } from 'mockweave'"
const ASSERT = "import assert from 'node:assert/strict'"
const USER = "{ id: 1, name: 'Ada' }"

const PLAYWRIGHT = `import { expect, test } from 'mockweave/playwright'

test.use({ mockSource: 'mocks.yml' })

test('answers from the mock file', async ({ page, mocks }) => {
  await page.goto('https://api.example.test/users/1')
  await expect(page.locator('body')).toContainText('Ada')
  await expect(mocks).toHaveReceived('GET /users/1')
})
`

export function starterTest(runner: RunnerName): string {
  if (runner === 'playwright') return PLAYWRIGHT
  const imports = {
    vitest: `${IMPORT}\nimport { expect, test } from 'vitest'`,
    jest: "const { setupMockServer } = require('mockweave')",
    mocha: `${ASSERT}\n${IMPORT}`,
    node: `${ASSERT}\nimport { test } from 'node:test'\n${IMPORT}`,
  }[runner]
  const test = runner === 'mocha' ? 'it' : 'test'
  const usesExpect = runner === 'vitest' || runner === 'jest'
  const equal = (actual: string, expected: string): string =>
    usesExpect ? `expect(${actual}).toEqual(${expected})` : `assert.deepEqual(${actual}, ${expected})`
  return `${imports}

const mocks = setupMockServer('mocks.yml')

${test}('answers from the mock file', async () => {
  const response = await fetch('https://api.example.test/users/1')
  ${equal('await response.json()', USER)}
  ${usesExpect ? "expect(mocks).toHaveReceived('GET /users/1')" : equal("mocks.requests('GET /users/1').length", '1')}
})

${test}('overrides it for one test', async () => {
  mocks.use({ request: 'GET /users/1', response: { status: 503 } })
  const response = await fetch('https://api.example.test/users/1')
  ${equal('response.status', '503')}
})
`
}
