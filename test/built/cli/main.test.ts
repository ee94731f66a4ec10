import fs from 'node:fs'
import { expect, test } from 'vitest'
import { cliIn } from './cli'

test.each(['init', 'check', 'request', 'serve', 'coverage', 'record', 'convert'])('%s has help', async (command) => {
  const { code, stdout } = await cliIn().run(`${command} --help`)
  expect([code, stdout]).toEqual([0, expect.stringContaining(`Usage: mockweave ${command}`)])
})

test.each(['-?', '-h', '--help'])("%s lists the commands and Mockingbird's flags", async (flag) => {
  expect(await cliIn().run(flag)).toMatchObject({ code: 0, stdout: expect.stringMatching(/convert[^]*-ff/) })
})

test.each([
  ['chek', 'Did you mean check?'],
  ['check', 'missing required argument'],
  ['serve -p http', 'a number from 0 to 65535'],
  ['-ff XML', 'JSON or YAML'],
  ['request a.yml GET / -H bare', 'Name: value'],
])('"%s" is a misuse', async (line, message) => {
  expect(await cliIn().run(line)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) })
})

test.each([
  ['vitest', 'mocks.test.mjs', "from 'vitest'"],
  ['jest', 'mocks.test.js', "require('mockweave')"],
  ['mocha', 'test/mocks.test.mjs', "it('"],
  ['@playwright/test', 'mocks.spec.mjs', 'mockweave/playwright'],
  ['left-pad', 'mocks.test.mjs', 'node:test'],
])('init writes a starter for a project with %s', async (name, file, content) => {
  const { run, read } = cliIn({ 'package.json': JSON.stringify({ devDependencies: { [name]: '1' } }) })
  expect((await run('init')).code).toBe(0)
  expect(read(file)).toContain(content)
  expect(read('mocks.yml')).toMatch(/^# yaml-language-server: \$schema=.*mockweave\/dist\/schema\.json/)
})

test('init says so where it knows no runner', async () => {
  const unknown = cliIn({ 'package.json': '{ "devDependencies": { "uvu": "1" } }' })
  expect((await unknown.run('init')).stdout).toMatch(/No test runner .* was found[^]*mocks\.verify/)
  const known = cliIn({ 'package.json': '{ "scripts": { "test": "node --test" } }' })
  expect((await known.run('init')).stdout).not.toContain('No test runner')
})

test("init puts its test beside the project's own, for the runner that the script starts", async () => {
  const manifest = { scripts: { test: 'jest --ci' }, devDependencies: { vitest: '1', jest: '1' } }
  const { run, read } = cliIn({
    'package.json': JSON.stringify(manifest),
    'src/app/a.spec.ts': '',
    'e2e/b.test.js': '',
  })
  expect((await run('init')).stdout).toContain('npx jest src/app/mocks.spec.ts')
  expect(read('src/app/mocks.spec.ts')).toContain("import { setupMockServer } from 'mockweave'")
})

test.each(['mocks.yml', 'mocks.test.mjs'])('init does not overwrite %s', async (name) => {
  const { run, read } = cliIn({ [name]: 'mine' })
  expect(await run('init')).toMatchObject({ code: 0, stdout: expect.stringContaining(`Kept ${name}`) })
  expect(read(name)).toBe('mine')
})

test('init --worker copies only the service worker', async () => {
  const { folder, run } = cliIn()
  await run('init --worker public')
  expect(fs.readdirSync(folder, { recursive: true })).toEqual(['public', 'public/mockServiceWorker.js'])
})
