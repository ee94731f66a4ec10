import fs from 'node:fs'
import path from 'node:path'
import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { folderWith } from '../support/project'

const MOCKS = 'mapping:\n  - request: GET /a\n    response: { body: 007, headers: { X-Big: 9007199254740993 } }\n'

function project(files = {}) {
  const root = folderWith({ 'mocks.yml': MOCKS, 'node_modules/.keep': '', ...files })
  const cache = path.join(root, 'node_modules/.cache/mockweave')
  const answer = async () => {
    const mocks = await loadMocks(path.join(root, 'mocks.yml'), { root })
    const response = (await mocks.handle(new Request('http://api.test/a')))!
    return [await response.text(), response.headers.get('x-big'), mocks.requests()[0].source]
  }
  return { root, answer, entries: () => fs.readdirSync(cache).map((name) => path.join(cache, name)) }
}
const ANSWER = ['007', '9007199254740993', 'mocks.yml:2']

test('a second load reuses the entry, and gives the same scalars and positions', async () => {
  const { answer, entries } = project()
  expect(await answer()).toEqual(ANSWER)
  const { ino } = fs.statSync(entries()[0])
  expect(await answer()).toEqual(ANSWER)
  expect(entries().map((entry) => fs.statSync(entry).ino)).toEqual([ino])
})

test('an edit is seen at once', async () => {
  const { root, answer } = project()
  await answer()
  fs.writeFileSync(path.join(root, 'mocks.yml'), MOCKS.replace('007', '008'))
  expect((await answer())[0]).toBe('008')
})

test.for([(entry) => entry.slice(0, 50), (entry) => entry.replace('"007"', '"666"'), () => ''])(
  'a damaged entry is ignored',
  async (damage) => {
    const { answer, entries } = project()
    await answer()
    fs.writeFileSync(entries()[0], damage(fs.readFileSync(entries()[0], 'utf8')))
    expect(await answer()).toEqual(ANSWER)
  },
)

test('a cache that cannot be written is harmless', async () => {
  expect(await project({ 'node_modules/.cache': 'a file' }).answer()).toEqual(ANSWER)
})

test('an error in a cached file is still reported at load, with its position', async () => {
  const { answer } = project({ 'mocks.yml': MOCKS.replace('response', 'respone') })
  for (const _ of ['parsed', 'cached']) await expect(answer()).rejects.toThrow('mocks.yml:3:5  Unknown key "respone"')
})
