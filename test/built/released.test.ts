import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { cliIn } from './cli/cli'

const root = path.resolve('fixtures/released')
const read = (file: string) => fs.readFileSync(file, 'utf8')

test('a released coverage file gives the same report', async () => {
  const { stdout } = await cliIn().run(['coverage', `${root}/aedb340/coverage`])
  expect(stdout).toBe(read(`${root}/aedb340/coverage.report.txt`))
})

describe.for(fs.readdirSync(root))('of the release %s,', (commit) => {
  const { exports, flags } = JSON.parse(read(`${root}/${commit}/names.json`))

  test.for(Object.keys(flags))('%s takes every flag', async (command) => {
    const { stdout } = await cliIn().run([command, '--help'])
    expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(flags[command]))
  })

  // The snapshot can be updated with a flag. The released names cannot.
  test.for(Object.keys(exports))('%s has every export', (entry) => {
    const line = read('test/built/public-api.snapshot.txt')
      .split('\n')
      .find((text) => text.startsWith(`${entry}: `))
    expect(line?.split(/[:,] /)).toEqual(expect.arrayContaining(exports[entry]))
  })
})
