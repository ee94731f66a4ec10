import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { load, type Files } from '../support/project'

const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth)
const posts = (response: string) => `request: POST /\nresponse: ${response}`

test.each<[string, number, Files | string, RequestInit?]>([
  ['fileBytes', 100, { 'm.yml': posts('{ file: a.txt }'), 'a.txt': 'a'.repeat(101) }],
  ['yamlAliasValues', 5, `x-a: &a [1, 2, 3]\n${posts('{ json: [*a, *a] }')}`],
  ['yamlAliasValues', 5, `x-a: &a ${'a'.repeat(1000)}\n${posts('{ json: [*a, *a] }')}`],
  ['xmlNodes', 2, { 'm.xml': '<sequence><create-http-response value="a"/></sequence>' }],
  ['nesting', 5, posts(`{ json: ${nested(9)} }`)],
  ['nesting', 5, `x-a: &a ${nested(4)}\n${posts('{ json: [[*a]] }')}`],
  ['nesting', 5, { 'm.json': `{ "request": "POST /", "response": { "json": ${nested(9)} } }` }],
  ['includeDepth', 1, { 'a.yml': 'include: b.yml', 'b.yml': 'include: c.yml', 'c.yml': posts('{}') }],
  ['bodyBytes', 100, posts('{}'), { body: 'a'.repeat(101) }],
  ['bodyBytes', 100, posts('{}'), { body: gzipSync('a'.repeat(500)), headers: { 'content-encoding': 'gzip' } }],
  ['templateLoops', 10, posts('{ body: "{{#repeat 4}}{{#repeat 4}}a{{/repeat}}{{/repeat}}" }')],
  ['templateLoops', 10, posts('{ content: "<% for (let i = 0; i < 20; i++) {} %>" }')],
  ['templateOutput', 10, posts('{ body: "{{#repeat 6}}ab{{/repeat}}" }')],
  ['templateOutput', 10, posts('{ body: "{{#repeat 6}}{{#if query.a}}{{else}}ab{{/if}}{{/repeat}}" }')],
  ['templateOutput', 10, posts('{ content: "<%= request.content %>" }'), { body: 'a'.repeat(11) }],
])('%s refuses past %i, and can be raised (%#)', async (name, value, files, init) => {
  const run = async (limit: number | undefined) =>
    (await load(files, { limits: { [name]: limit } })).send('POST /', init)
  await expect(run(value)).rejects.toThrow(`limits.${name} raises it`)
  expect((await run(value * 10))?.status).toBe(200)
  expect((await run(undefined))?.status).toBe(200)
})

test.each(['while (true) {}', 'for (;;);', 'do {} while (1)'])('<%% %s %%> ends', async (loop) => {
  const { send } = await load(posts(`{ content: "<% ${loop} %>" }`))
  await expect(send('POST /')).rejects.toThrow('limits.templateLoops')
})

test.each([
  [{ json: [] }, nested(300)],
  [{ json: [] }, nested(50_000)],
  [{ xpath: { '/a': '' } }, '<a>'.repeat(300) + '</a>'.repeat(300)],
  [{ xpath: { '/a': '' } }, '<a b="/>">'.repeat(300) + '</a>'.repeat(300)],
])('a body too deep for %j does not match, and the report says why', async (pattern, body) => {
  const { send, mocks } = await load(posts('{}'))
  await send('POST /', { body })
  expect(() => expect(mocks).toHaveReceived({ method: 'POST', ...pattern })).toThrow('limits.nesting')
})

test('the journal keeps the newest entries', async () => {
  const { send, mocks } = await load('mapping: []', { limits: { journalEntries: 2 } })
  for (const path of 'abcde') await send(`GET /${path}`)
  expect(mocks.requests().map(({ url }) => url.at(-1))).toEqual(['d', 'e'])
})

test('what only looks deep, or like a loop, does not count', async () => {
  const { text } = await load(
    'request: { method: POST, xpath: { count(/a/c): 300 } }\nresponse: { body: "{{#repeat 3}}{{#if body}}{{#with body}}a{{/with}}{{/if}}{{/repeat}}" }',
    { limits: { templateLoops: 3 } },
  )
  expect(await text('POST /', { body: `<a>${'<c when="a>b"/>'.repeat(300)}</a>` })).toBe('aaa')
  const { send } = await load('request: { method: POST, json: [{}] }')
  expect(await send('POST /', { json: [{ a: `\\"${'['.repeat(70_000)}\\` }] })).toBeDefined()
})

test('files that each include the next twice load, and a second copy still has its own turn', async () => {
  const chain = Array.from({ length: 24 }, (_, n) => [`${n}.yml`, `include: [${n + 1}.yml, ${n + 1}.yml]`])
  const { text } = await load({
    ...Object.fromEntries(chain),
    '24.yml': '{ request: GET /, times: 1, response: { body: a } }',
  })
  expect([await text('GET /'), await text('GET /')]).toEqual(['a', 'a'])
})
