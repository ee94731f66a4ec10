import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { cliIn } from './cli/cli'

const root = path.resolve('fixtures/released')
const read = (file: string) => fs.readFileSync(file, 'utf8')
const { exports, flags } = JSON.parse(read(`${root}/names.json`))

test('a released coverage file gives the same report', async () => {
  const { stdout } = await cliIn().run(['coverage', `${root}/coverage`])
  expect(stdout).toBe(read(`${root}/coverage.report.txt`))
})

test.for(Object.keys(flags))('%s takes every released flag', async (command) => {
  const { stdout } = await cliIn().run([command, '--help'])
  expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(flags[command]))
})

// The snapshot can be updated with a flag. The released names cannot.
test.for(Object.keys(exports))('%s has every released export', (entry) => {
  const line = read('test/built/public-api.snapshot.txt')
    .split('\n')
    .find((text) => text.startsWith(`${entry}: `))
  expect(line?.split(/[:,] /)).toEqual(expect.arrayContaining(exports[entry]))
})
