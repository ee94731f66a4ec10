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

test('its types compile with TypeScript 5.0, without skipLibCheck', async () => {
  const project = await createConsumer({ packages: ['typescript@5.0'] })
  project.write('a.ts', "import { setupMockServer } from 'mockweave'\nsetupMockServer({ request: 'GET /a' }).verify()")
  for (const resolution of ['--module node16', '--module esnext --moduleResolution bundler'])
    expect(await project.succeed(`tsc --noEmit --strict --target es2022 ${resolution} a.ts`)).toBe('')
})
