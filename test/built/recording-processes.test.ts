import { spawn } from 'node:child_process'
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { counting, MINE, recording, textOf } from '../features/recording/record'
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
  for (const { output } of results) expect(output).toMatch(/^mockweave: Recorded \d requests in [^\n]*\n$/)
  const send = await open()
  for (const path of shards.flat()) expect(await textOf(send(server.url + path))).toBe(path)
  expect(read().match(/request:/g)).toHaveLength(25)
  expect(fs.readdirSync(root)).toEqual(['recorded.yml'])
})

test('a kill in mid-write leaves the old file whole, and the next run goes on', async () => {
  const server = await counting()
  const text = `mapping:\n  - ${MINE}\n`
  const { root, file, open, read } = recording(text)
  const diesHalfway = `
    const fs = require('node:fs'), write = fs.writeFileSync
    fs.writeFileSync = (target, content, ...rest) => {
      if (!String(content).includes('exact: true')) return write(target, content, ...rest)
      write(target, content.slice(0, 20))
      process.kill(process.pid, 'SIGKILL')
    }`
  expect((await recordInChild(file, [server.url], diesHalfway)).code).toBeNull()
  expect(read()).toBe(text)
  expect(fs.readdirSync(root).join()).not.toContain('.tmp')
  await (
    await open('1')
  )(server.url)
  expect(await textOf((await open())(server.url))).toBe('2')
})

test('an addition to a long file that a kill has cut off is taken back by the next run', async () => {
  const server = await counting()
  const { root, file, open } = recording(`${'# Padding\n'.repeat(7000)}mapping:\n  - ${MINE}\n`)
  const diesHalfway = `
    const fs = require('node:fs'), write = fs.writeSync
    fs.writeSync = (descriptor, bytes, start, length, position) => {
      if (!String(bytes).startsWith('  - request')) return write(descriptor, bytes, start, length, position)
      write(descriptor, bytes, 0, 9, position)
      process.kill(process.pid, 'SIGKILL')
    }`
  expect((await recordInChild(file, [server.url], diesHalfway)).code).toBeNull()
  expect(await textOf((await open('1'))(server.url))).toBe('2')
  expect(await textOf((await open())(server.url))).toBe('2')
  expect(fs.readdirSync(root)).toEqual(['recorded.yml'])
})

test('what one process has recorded without a token does not answer another that has one', async () => {
  const server = await startServer(({ headers }, response) => response.end(headers.authorization ? 'in' : 'out'))
  const { file, open } = recording()
  await recordInChild(file, [server.url])
  const signedIn = { headers: { authorization: 'Bearer a' } }
  for (const variable of ['1', '']) {
    const send = await open(variable)
    expect([await textOf(send(server.url, signedIn)), await textOf(send(server.url))]).toEqual(['in', 'out'])
  }
})
