import fs from 'node:fs'
import path from 'node:path'
import { loadMocks } from 'mockweave'
import { expect, onTestFinished, test, vi } from 'vitest'
import { libxml2ForJest } from '../../scripts/build-plugins.mjs'
import { hashOfBody } from '../../src/disk/line-ends'
import { retrying } from '../../src/disk/retry'
import { nodePlatform } from '../../src/hosts/node/platform'
import { MockInstance } from '../../src/instance/mock-instance'
import { folderWith } from '../support/project'

test.for([
  ['a\nb\n', 'a\r\nb\r\n'],
  ['a\r\nb', 'a\nb'],
])('a recorded body %j that Git has made %j is matched and sent as it was recorded', async ([recorded, checkedOut]) => {
  const name = `api.bodies/post-${hashOfBody(Buffer.from(recorded))}.txt`
  const file = path.join(folderWith({ [name]: checkedOut }), name)
  const mocks = await loadMocks({ request: { method: 'POST', file }, response: { file } })
  const send = () => mocks.handle(new Request('http://api.test', { method: 'POST', body: recorded }))
  expect(await (await send()).text()).toBe(recorded)

  fs.writeFileSync(file, 'edited\r\n')
  mocks.use({ request: 'POST /', response: { file } })
  expect(await (await send()).text()).toBe('edited\r\n')
})

test.for([
  ['win32', 'EPERM', 3],
  ['win32', 'ENOENT', 1],
  ['linux', 'EPERM', 1],
] as const)('on %s, work that fails twice with %s is tried %i times', ([platform, code, times]) => {
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform)
  onTestFinished(() => spy.mockRestore())
  let tries = 0
  const work = () => {
    if (++tries < 3) throw Object.assign(new Error(code), { code })
  }
  try {
    retrying(work)
  } catch {
    // The count tells.
  }
  expect(tries).toBe(times)
})

test('a file URL keeps the host of its share, and so do the files that it names', () => {
  const files = { '//host/share/mocks.yml': 'request: GET /a\nresponse: { file: a.txt }', '//host/share/a.txt': 'a' }
  const read = vi.fn((name) => Buffer.from(files[name]))
  const system = {
    kind: (name) => files[name] && 'file',
    size: () => 1,
    realPath: (name) => name,
    list: () => [],
    read,
  }
  const mocks = new MockInstance('file://host/share/mocks.yml', { root: '/none' }, { ...nodePlatform, system })
  expect(mocks.engine.base.set.routes).toHaveLength(1)
  expect(read.mock.calls[0]).toEqual(['//host/share/mocks.yml'])
})

test("the build knows libxml2's module by a path with backslashes", async () => {
  const resolve = () => Promise.reject(new Error('recognised'))
  await expect(libxml2ForJest().load.call({ resolve }, 'C:\\repo\\src\\languages\\libxml2.ts')).rejects.toThrow(
    'recognised',
  )
})
