import { execFileSync, spawn } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, inject, test } from 'vitest'
import { createConsumer } from '../support/consumer'
import { finished } from '../support/process'

test('publint and arethetypeswrong find nothing', async () => {
  const lint = await finished(spawn('npx', ['publint', '--strict', inject('tarball')]))
  expect(lint).toMatchObject({ code: 0, output: expect.stringContaining('All good') })
  // The entries for pages are ES modules alone, and the last four export nothing.
  const others = ['browser', 'storybook', 'storybook/preview', 'storybook/preset']
  const files = ['client', 'schema.json', 'mockServiceWorker.js', 'storybook/manager']
  const attw = (...args: string[]) =>
    finished(spawn('npx', ['attw', inject('tarball'), '--no-definitely-typed', ...args]))
  expect(await attw('--exclude-entrypoints', ...others, ...files)).toMatchObject({ code: 0 })
  expect(await attw('--profile', 'esm-only', '--entrypoints', ...others)).toMatchObject({ code: 0 })
})

test('it installs from a git URL', async () => {
  const repository = fs.mkdtempSync(path.join(inject('scratch'), 'repository-'))
  for (const name of ['src', 'scripts', 'package.json', 'package-lock.json', 'tsconfig.json', '.gitignore'])
    fs.cpSync(name, path.join(repository, name), { recursive: true })
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.test']
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    [...identity, 'commit', '-qm', 'snapshot'],
  ])
    execFileSync('git', args, { cwd: repository })

  const project = await createConsumer({
    from: ['fixtures/runners'],
    packages: [`git+file://${repository}`, '@faker-js/faker@10'],
  })
  expect(JSON.parse(project.read('package.json')).devDependencies.mockweave).toMatch(/^git\+file:/)
  expect(await project.succeed('node node/script.mjs')).toBe('nobody\ntrue\n')
})

test.for(['node:test', 'vitest@4', 'jest@30', 'mocha@11', '@playwright/test@1.66'])(
  'init writes a test that passes under %s',
  async (runner) => {
    const project = await createConsumer({ packages: runner === 'node:test' ? [] : [runner] })
    if (runner.startsWith('@playwright'))
      project.write(
        'playwright.config.js',
        'module.exports = { use: { launchOptions: { executablePath: process.env.CHROMIUM_PATH } } }',
      )
    const [, command] = /Run it: (.*)/.exec(await project.succeed('mockweave init'))!
    expect(await project.succeed(command)).toMatch(/[12] pass|pass 2/)
    expect(JSON.parse(project.read('node_modules/mockweave/dist/schema.json')).title).toContain('mock file')
  },
)
