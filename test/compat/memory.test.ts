import { spawn } from 'node:child_process'
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { finished } from '../support/process'
import { folderWith } from '../support/project'

/** Runs in a process with a small heap. `post` gives the text of the answer, or the report. */
async function inSmallHeap(script, files = {}) {
  const root = folderWith(files)
  const program = `
    const { setupMockServer } = require('mockweave')
    const start = (source) => setupMockServer(source, { root: ${JSON.stringify(root)} })
    const post = (body) => fetch('http://api.test/', { method: 'POST', body }).then((response) => response.text(), (error) => error.cause.message)
    ;(async () => { ${script} })().then(console.log, (error) => console.log(error.message))`
  const { output } = await finished(spawn(process.execPath, ['--max-old-space-size=512', '-e', program]))
  return { root, output: output.trim() }
}

test.for([
  [
    'a large body that misses a thousand mappings',
    `start(Array.from({ length: 3000 }, (_, n) => ({ request: { method: 'POST', ...[{ body: 'n' + n }, { json: n }, { json: { a: n } }][n % 3] } })))
     return post(JSON.stringify({ a: Array(500000).fill(1) }))`,
    /^No mock matched/,
  ],
  [
    'a query over thousands of large requests',
    `const mocks = start({ request: 'POST /' })
     const items = Array.from({ length: 4000 }, (_, n) => ({ id: n, name: 'name ' + n }))
     for (let n = 0; n < 3000; n++) await post(JSON.stringify({ all: true, n, items }))
     const found = mocks.requests({ method: 'POST', json: { all: true } })
     return [found.length, found[7].json.n].join()`,
    /^3000,7$/,
  ],
  [
    'XPath over 10 MB',
    `start({ request: { method: 'POST', xpath: { '//last': 'z' } }, response: { body: "{{xpath 'count(//a)'}}" } })
     return post('<r>' + '<a>1</a>'.repeat(1250000) + '<last>z</last></r>')`,
    /^1250000$/,
  ],
  [
    'XML in which no two names are the same',
    `start({ request: { method: 'POST', xpath: { '/r/last': 'z' } }, response: { body: 'found' } })
     return post('<r>' + Array.from({ length: 2000000 }, (_, n) => '<a' + n + '/>').join('') + '<last>z</last></r>')`,
    /^found$/,
  ],
  [
    'a long answer in another charset',
    `start({ request: 'POST /', response: { headers: { 'content-type': 'text/plain; charset=shift_jis' }, body: '{{body}}' } })
     const response = await fetch('http://api.test/', { method: 'POST', body: 'あ'.repeat(20000000) })
     return String((await response.arrayBuffer()).byteLength)`,
    /^40000000$/,
  ],
  [
    'XML of more nodes than the limit',
    `start({ request: { method: 'POST', xpath: { '/r': '' } } })
     return post('<r>' + '<a/>'.repeat(10000000) + '</r>')`,
    /limits.xmlNodes/,
  ],
  [
    'a body of nothing but brackets',
    `start({ request: { method: 'POST', json: [] } })
     return post('['.repeat(10000000) + ']'.repeat(10000000))`,
    /limits.nesting/,
  ],
])('512 MB are enough for %s', { timeout: 180_000 }, async ([, script, expected]) => {
  expect((await inSmallHeap(script)).output).toMatch(expected)
})

test.for([
  ['deep.yml', '['.repeat(2_000_000)],
  ['deep.yml', '- '.repeat(1_000_000)],
  ['deep.json', `{"openapi":"3.0.0","paths":${'['.repeat(10_000_000)}${']'.repeat(10_000_000)}}`],
])('%s is refused before it is built', async ([name, text]) => {
  expect((await inSmallHeap(`start('${name}')`, { [name]: text })).output).toMatch(/^deep.\w+:1:\d+.*limits.nesting/)
})

test('aliases to a long text make no cache entry', async () => {
  const list = (name) => `[${Array(30).fill(`*${name}`)}]`
  const text = `x-a: &a ${'a'.repeat(800)}\nx-b: &b ${list('a')}\nx-c: &c ${list('b')}\nx-d: ${list('c')}\nmapping: []`
  const { root, output } = await inSmallHeap("start('mocks.yml'); return 'loaded'", {
    'mocks.yml': text,
    'node_modules/a': '',
  })
  expect([output, fs.readdirSync(`${root}/node_modules`)]).toEqual(['loaded', ['a']])
})

test('closed instances leave no hook on promises', async () => {
  const script = `
    const stores = () => Object.getOwnPropertySymbols(Promise.resolve().then()).filter(({ description }) => description === 'kResourceStore').length
    const instances = [start([]), start([])]
    for (const mocks of instances) await mocks.isolate(() => {})
    const whileOpen = stores()
    for (const mocks of instances) mocks.close()
    return [whileOpen <= 1, stores()].join()`
  expect((await inSmallHeap(script)).output).toBe('true,0')
})
