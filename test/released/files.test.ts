import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { play } from './play'

const root = path.resolve('fixtures/released')

test.for([
  ['mocks', ['mocks.yml', {}]],
  ['recorded', [[], { record: 'recorded.yml' }]],
] as const)('%s.yml answers as it did in the first release', async ([name, [source, options]]) => {
  const rows = JSON.parse(fs.readFileSync(`${root}/${name}.answers.json`, 'utf8'))
  const mocks = await loadMocks(source, { root, ...options })
  const requests = rows.map(({ request }) => request)
  expect(await play(mocks, requests)).toEqual(rows.map(({ answer }) => answer))
})

test('the released files have not been edited', () => {
  const hash = createHash('sha256')
  const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort()
  for (const file of names.map((name) => path.join(root, name)))
    if (fs.statSync(file).isFile()) hash.update(fs.readFileSync(file))
  expect(hash.digest('hex')).toBe('ebeb01a656259f09e792c5affc0670614741d9188f75080879fc35df61f2b1c1')
})
