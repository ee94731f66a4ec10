import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { loadMocks, setupMockServer } from 'mockweave'
import { describe, expect, test } from 'vitest'
import { converse, play } from './play'

const read = (file: string) => JSON.parse(fs.readFileSync(file, 'utf8'))

describe.for([
  ['aedb340', {}, 'ebeb01a656259f09e792c5affc0670614741d9188f75080879fc35df61f2b1c1'],
  ['bbd2d9e', { ignore: ['nonce'] }, '0ff2ae2aacedd65f38cf196e0992890b47d8c1d395dbb8708c23689baa368fea'],
] as const)('the files of the release %s', ([commit, recordedWith, digest]) => {
  const root = path.resolve('fixtures/released', commit)

  test.for([
    ['mocks', ['mocks.yml', {}]],
    ['recorded', [[], { record: 'recorded.yml', ...recordedWith }]],
  ] as const)('%s.yml answers as it did then', async ([name, [source, options]]) => {
    const rows = read(`${root}/${name}.answers.json`)
    const mocks = await loadMocks(source, { root, ...options })
    const requests = rows.map(({ request }) => request)
    expect(await play(mocks, requests)).toEqual(rows.map(({ answer }) => answer))
  })

  test('have not been edited', () => {
    const hash = createHash('sha256')
    const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort()
    for (const file of names.map((name) => path.join(root, name)))
      if (fs.statSync(file).isFile()) hash.update(fs.readFileSync(file))
    expect(hash.digest('hex')).toBe(digest)
  })
})

test('a released socket entry sends what it did then', async () => {
  const root = path.resolve('fixtures/released/bbd2d9e')
  const { request, answer } = read(`${root}/socket.json`)
  setupMockServer('mocks.yml', { root })
  expect(await converse(request)).toEqual(answer)
})
