import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'

const PROGRAM = `
  const { setupMockServer } = require('./dist/node/index.cjs')
  require('node:http2')
  const types = []
  require('node:async_hooks').createHook({ init: (_, type) => types.push(type) }).enable()
  setupMockServer([])
  console.log(JSON.stringify(types.filter((type) => !/^(PROMISE|TickObject)$/.test(type))))`

test("set-up makes no handle that Jest's --detectOpenHandles could report", () => {
  expect(JSON.parse(execFileSync(process.execPath, ['-e', PROGRAM], { encoding: 'utf8' }))).toEqual([])
})
