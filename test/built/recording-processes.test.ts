import { spawn } from 'node:child_process'
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { counting, MINE, recording, textOf } from '../disk/recording/record'
import { finished } from '../support/process'
import { startServer } from '../support/server'

function recordInChild(file, urls, prelude = '') {
  const script = `${prelude}
    const mocks = require('mockweave').setupMockServer([], { record: ${JSON.stringify(file)} })
    Promise.all(${JSON.stringify(urls)}.map((url) => fetch(url))).then(() => mocks.close())`
  return finished(spawn(process.execPath, ['-e', script], { env: { ...process.env, MOCKWEAVE_RECORD: '1' } }))
}

test('parallel processes lose nothing, and write nothing twice', async () => {
  const server = await startServer(({ url }, response) => response.end(url))
  const { root, file, open, read } = recording()
  const shards = [1, 2, 3].map((shard) => ['/shared', ...Array.from({ length: 8 }, (_, index) => `/${shard}/${index}`)])
  const results = await Promise.all(
    shards.map((paths) =>
      recordInChild(
        file,
        paths.map((path) => server.url + path),
      ),
    ),
  )
  expect(results.map(({ output }) => output)).toEqual(['', '', ''])
  const send = await open()
  for (const path of shards.flat()) expect(await textOf(send(server.url + path))).toBe(path)
  expect(read().match(/request:/g)).toHaveLength(25)
  expect(fs.readdirSync(root)).toEqual(['recorded.yml'])
})

test('a kill in mid-write leaves the old file whole, and the next run goes on', async () => {
  const server = await counting()
  const text = `mapping:\n  - ${MINE}\n`
  const { file, open, read } = recording(text)
  const diesHalfway = `
    const fs = require('node:fs'), write = fs.writeFileSync
    fs.writeFileSync = (target, content, ...rest) => {
      if (!String(content).includes('exact: true')) return write(target, content, ...rest)
      write(target, content.slice(0, 20))
      process.kill(process.pid, 'SIGKILL')
    }`
  expect((await recordInChild(file, [server.url], diesHalfway)).code).toBeNull()
  expect(read()).toBe(text)
  await (
    await open('1')
  )(server.url)
  expect(await textOf((await open())(server.url))).toBe('2')
})
