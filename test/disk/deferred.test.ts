import fs from 'node:fs'
import path from 'node:path'
import { loadMocks, setupMockServer } from 'mockweave'
import { describe, expect, test } from 'vitest'
import { folderWith } from '../support/project'

function project(name, content, others = {}) {
  const root = folderWith({ [name]: content, 'node_modules/.keep': '', ...others })
  const cache = path.join(root, 'node_modules/.cache/mockweave')
  const open = (options = {}) => loadMocks(path.join(root, name), { root, ...options })
  /** All that a user sees of some requests. */
  const play = async (lines, options = {}) => {
    const mocks = await open(options)
    const answers = []
    for (const [method, url] of lines.map((line) => line.split(' '))) {
      const response = await mocks.handle(new Request(new URL(url, 'https://api.test'), { method }))
      answers.push([response?.status, await response?.text(), mocks.requests().at(-1)?.source])
    }
    return answers
  }
  /** Keeps the size and the time of the file, by which some caches would judge. */
  const edit = (from, to, file = name) => {
    const { atime, mtime } = fs.statSync(path.join(root, file))
    fs.writeFileSync(path.join(root, file), fs.readFileSync(path.join(root, file), 'utf8').replace(from, to))
    fs.utimesSync(path.join(root, file), atime, mtime)
  }
  return { root, open, play, edit, entries: () => fs.readdirSync(cache).map((entry) => path.join(cache, entry)) }
}

const many = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const mappings = (...more) =>
  [
    'mapping:',
    ...many(10, (n) => `  - { request: GET /things${n}/:id, response: { body: '${n} {{params.id}}' } }`),
    ...more,
  ].join('\n')
const returns = (example) => ({ responses: { 200: { content: { 'application/json': { example } } } } })
const document = (more = {}) =>
  JSON.stringify(
    {
      openapi: '3.0.3',
      info: { description: 'é'.repeat(500_000) },
      servers: [{ url: 'https://api.test' }],
      paths: {
        ...Object.fromEntries(many(60, (n) => [`/things${n}/{id}`, { get: returns(`${n} 1`), put: returns('put') }])),
        '/things3/mine': {
          get: returns('mine'),
          servers: [{ url: '/v2' }, { url: 'https://{any}.test', variables: { any: { default: 'a' } } }],
        },
        '/files/{path+}': { get: returns('file') },
        ...more,
      },
    },
    null,
    1,
  )

const LINES = [
  'GET /things3/1',
  'PUT /things3/1',
  'GET /things3/mine',
  'GET /v2/things3/mine',
  'GET /files/a/b',
  'GET /no',
]

describe.for([
  ['mocks.yml', mappings()],
  ['api.json', document()],
])('a later load of %s, which compiles only what is used,', ([name, content]) => {
  test.for([{}, { baseUrl: '/v2' }, { openapi: { live: true } }])(
    'answers like the first, under %j',
    async (options) => {
      const { play, entries } = project(name, content)
      const expected = await project(name, content).play(LINES, options)
      expect(expected.some(([status]) => status === 200)).toBe(true)
      await play(LINES)
      expect(entries().length).toBeGreaterThan(1)
      for (const _ of ['noted', 'deferred']) expect(await play(LINES, options)).toEqual(expected)
    },
  )

  test('sees an edit', async () => {
    const { play, edit } = project(name, content)
    await play([])
    edit('/things3/', '/thongs3/')
    expect((await play(['GET /things3/1', 'GET /thongs3/1'])).map(([status]) => status)).toEqual([undefined, 200])
  })

  test('believes no entry that is damaged, or that stands in the place of another', async () => {
    const { play, entries } = project(name, content)
    const expected = await play(LINES)
    for (const entry of entries())
      for (const text of [
        fs.readFileSync(entry, 'utf8').replace('things3', 'thongs3'),
        ...entries().map((other) => fs.readFileSync(other)),
      ]) {
        fs.writeFileSync(entry, text)
        expect(await play(LINES)).toEqual(expected)
      }
  })

  test('names the same nearest miss, and writes the same coverage', async () => {
    const { root } = project(name, content)
    const visit = async (coverage) => {
      const onUnmatched = (_, report) => new Response(report)
      using _ = setupMockServer(path.join(root, name), { root, coverage, onUnmatched })
      await fetch('https://api.test/things3/1')
      return await (await fetch('https://api.test/thing3/1')).text()
    }
    const report = await visit('first')
    expect(report).toContain('/things3/')
    expect(await visit('later')).toBe(report)
    const [first, later] = ['first', 'later'].map((folder) =>
      fs.readdirSync(path.join(root, folder)).map((file) => fs.readFileSync(path.join(root, folder, file), 'utf8')),
    )
    expect([first.length, later]).toEqual([1, first])
  })
})

test('a faulty mapping fails every load', async () => {
  const { open } = project('mocks.yml', mappings('  - { request: GET /a, response: { status: many } }'))
  for (const _ of [1, 2]) await expect(open()).rejects.toThrow('mocks.yml:12')
})

test('a file that a mapping names is looked for in every load', async () => {
  const { open, root } = project('mocks.yml', mappings('  - { request: GET /a, response: { file: a.txt } }'), {
    'a.txt': 'a',
  })
  await open()
  fs.rmSync(path.join(root, 'a.txt'))
  await expect(open()).rejects.toThrow('File not found: a.txt')
})

test('an edit to a file that a document refers to is seen', async () => {
  const item = JSON.stringify({ get: returns('part') })
  const { play, edit } = project('api.json', document({ '/part': { $ref: 'item.json' } }), { 'item.json': item })
  for (const _ of [1, 2]) expect((await play(['GET /part']))[0][1]).toBe('"part"')
  edit('"get"', '"put"', 'item.json')
  expect((await play(['GET /part', 'PUT /part'])).map(([status]) => status)).toEqual([undefined, 200])
})

test('a lower limit holds for a document that has been read before', async () => {
  const { open } = project('api.json', document())
  await open()
  await expect(open({ limits: { nesting: 4 } })).rejects.toThrow('nesting')
})

test('a fault that the option ignore has hidden fails a load without it', async () => {
  const { open } = project('mocks.yml', mappings("  - { exact: true, request: { path: /a, query: { time: '(' } } }"))
  await open({ ignore: ['time'] })
  await expect(open()).rejects.toThrow('Invalid regular expression')
})

test('a file that is sound as JSON is checked anew once it is named as YAML', async () => {
  const content = `{ "mapping": [${many(10, (n) => `{ /* note */ "request": "GET /${n}" }`)}] }`
  const { open, root } = project('mocks.json', content, { 'mocks.yml': content })
  await open()
  await expect(loadMocks(path.join(root, 'mocks.yml'), { root })).rejects.toThrow('Unknown key')
})

test('a long integer in a JSON document keeps its digits in every load', async () => {
  const schema = { type: 'object', properties: { id: { type: 'integer', maximum: 'MOST', example: 'ID' } } }
  const typed = (type) => ({ get: { responses: { 200: { content: { [type]: { schema } } } } } })
  const paths = {
    '/example': { get: returns({ id: 'ID' }) },
    '/json': typed('application/json'),
    '/xml': typed('text/xml'),
  }
  const content = document(paths).replaceAll('"ID"', '9007199254740993').replaceAll('"MOST"', '9223372036854775807')
  const { play } = project('api.json', content)
  for (const options of [{}, {}, { contract: 'api.json' }]) {
    const bodies = (await play(['GET /example', 'GET /json', 'GET /xml'], options)).map(([, body]) => body)
    expect(bodies).toEqual([
      '{"id":9007199254740993}',
      '{"id":9007199254740993}',
      expect.stringContaining('>9007199254740993<'),
    ])
  }
})
