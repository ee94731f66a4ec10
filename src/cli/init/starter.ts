import type { RunnerSetup } from './runners'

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

export const STARTER_FEATURE = `Feature: Mocks

  Scenario: The mock file answers
    Then the mock file gives the name "Ada" for user 1
`

const CUCUMBER = `${ASSERT}
import { Then } from '@cucumber/cucumber'
${IMPORT}

export const mocks = setupMockServer('mocks.yml')

Then('the mock file gives the name {string} for user {int}', async (name, id) => {
  const response = await fetch(\`https://api.example.test/users/\${id}\`)
  assert.deepEqual(await response.json(), { id, name })
})
`

export function starterTest({ name, imports, test = 'test', hasExpect }: RunnerSetup, file: string): string {
  if (name === 'Playwright') return PLAYWRIGHT
  if (name === 'Cucumber') return CUCUMBER
  // These two count only their own assertions.
  const method = { AVA: 't.deepEqual', tap: 't.strictSame' }[name]
  const isCommonJs = name === 'Jest' && /\.c?js$/.test(file)
  const head = [
    !hasExpect && !method && ASSERT,
    isCommonJs ? "const { setupMockServer } = require('mockweave')" : IMPORT,
    imports,
  ]
  const parameter = method ? 't' : ''
  const equal = (actual: string, expected: string): string =>
    hasExpect ? `expect(${actual}).toEqual(${expected})` : `${method ?? 'assert.deepEqual'}(${actual}, ${expected})`
  const hasMatcher = hasExpect && name !== 'Rstest'
  return `${head.filter(Boolean).join('\n')}

const mocks = setupMockServer('mocks.yml')

${test}('answers from the mock file', async (${parameter}) => {
  const response = await fetch('https://api.example.test/users/1')
  ${equal('await response.json()', USER)}
  ${hasMatcher ? "expect(mocks).toHaveReceived('GET /users/1')" : equal("mocks.requests('GET /users/1').length", '1')}
})

${test}('overrides it for one test', async (${parameter}) => {
  mocks.use({ request: 'GET /users/1', response: { status: 503 } })
  const response = await fetch('https://api.example.test/users/1')
  ${equal('response.status', '503')}
})
`
}
