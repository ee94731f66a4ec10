import { expect, test } from 'vitest'
import { createConsumer } from '../support/consumer'

const commandIn = (output: string) => /Run it: (.*)/.exec(output)![1]

test.for([
  ['node:test'],
  ['vitest@4'],
  ['jest@27'],
  ['jest@30'],
  ['mocha@11', 'mocha'],
  ['@playwright/test@1.66'],
  ['ava@6', 'ava'],
  ['tap@21'],
  ['@cucumber/cucumber@12', 'cucumber-js'],
  ['@rstest/core@0.12', 'rstest run'],
  ['bun@1', 'bun test'],
])('init writes a test that passes under %s', async ([runner, wholeSuite]) => {
  const project = await createConsumer({ packages: runner === 'node:test' ? [] : [runner] })
  if (runner.startsWith('bun')) project.write('bunfig.toml', '')
  if (runner.startsWith('@playwright'))
    project.write(
      'playwright.config.js',
      'module.exports = { use: { launchOptions: { executablePath: process.env.CHROMIUM_PATH } } }',
    )
  const command = commandIn(await project.succeed('mockweave init'))
  for (const line of [command, wholeSuite ?? []].flat())
    expect(await project.succeed(line, { DO_NOT_TRACK: '1' })).toMatch(/[12] (tests )?pass|pass:? [23]/)
  expect(JSON.parse(project.read('node_modules/mockweave/dist/schema.json')).title).toContain('mock file')
})

test("init finds a Vitest at the workspace's root, and keeps to its configuration", async () => {
  const project = await createConsumer({ packages: ['vitest@4'] })
  project.write(
    'package.json',
    JSON.stringify({ ...JSON.parse(project.read('package.json')), workspaces: ['packages/*'] }),
  )
  project.write('vitest.config.mjs', "export default { test: { include: ['**/src/**/*.spec.js'] } }")
  project.write('packages/app/package.json', '{ "name": "app", "type": "module" }')
  project.write('packages/app/src/own.spec.js', "import { test } from 'vitest'\ntest('own', () => {})")
  const inApp = (line: string) => project.succeed(`env --chdir=packages/app ${line}`)
  const output = await inApp('mockweave init')
  expect(output).toContain('add to ../../vitest.config.mjs')
  expect(await inApp(commandIn(output))).toContain('2 passed')
  expect(await project.succeed('vitest run')).toContain('3 passed')
})
