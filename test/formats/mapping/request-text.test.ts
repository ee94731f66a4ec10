import { http } from 'msw'
import { expect, test } from 'vitest'
import { remembering } from '../../../src/basics/once'
import { dispatch } from '../../../src/instance/dispatch'
import { load, loadError } from '../../support/project'

const answering = (type, body) =>
  load(JSON.stringify([{ request: 'ANY /', response: { headers: { 'content-type': type }, body } }]))

test.each([
  ['application/x-ndjson', '{{query.a}}'],
  ['application/x-amz-json-1.1', '{{query.a}}'],
  ['application/json', '{{#default query.a}}none{{/default}}'],
  ['application/json', '{{#lookup query "a"}}{{/lookup}}'],
  ['application/json', '{{#lower query.a}}{{/lower}}'],
])('under %s, %s is escaped', async (type, template) => {
  const value = '","admin":"\n'
  const { json } = await answering(type, `{"a":"${template}"}`)
  expect(await json(`GET /?a=${encodeURIComponent(value)}`)).toEqual({ a: value })
})

test.each([
  ['shift_jis', '日本語 ｱ'],
  ['euc-jp', '日本語'],
  ['iso-2022-jp', 'a日本語b'],
  ['euc-kr', '한국어'],
  ['gbk', '中文'],
  ['gb18030', '中文 ß 😀'],
  ['big5', '中文'],
  ['windows-1251', 'Привет'],
])('text goes out as %s', async (charset, text) => {
  const response = await (await answering(`text/plain; charset=${charset}`, text)).send('GET /')
  expect(new TextDecoder(charset).decode(await response.arrayBuffer())).toBe(text)
})

test('no control character of a request reaches a report', async () => {
  const { mocks } = await load(`
    - { request: { method: POST, path: /exact, json: {} }, exact: true }
    - { request: POST /fails, response: { body: '{{number body}}' } }`)
  for (const path of ['exact?%1B]0;a%07=1', 'fails']) {
    const body = JSON.stringify({ '\u001b[2J\u009b\r': 1 })
    const { failure } = await dispatch([mocks], new Request(`http://api.test/${path}`, { method: 'POST', body }))
    expect(failure.message).toContain('\\u009b')
    expect(`${failure.message}${failure.cause}`.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u)
  }
})

test('a multipart name may hold a quote', async () => {
  const body = new FormData()
  body.set('a"b', new Blob(['x']), 'c"d%41.txt')
  const { send } = await load(`request: { method: POST, form: { 'a"b': { equals: 'c"d%41.txt' } } }`)
  expect(await send('POST /', { body })).toBeDefined()
})

test.each([7, 8, 40])('%i mappings see the state that a handler in front has set before it declined', async (count) => {
  const mapping = Array.from({ length: count }, (_, n) => ({
    request: 'GET /a',
    when: { n: `v${n}` },
    response: { json: n },
  }))
  const { mocks, json } = await load(JSON.stringify({ mapping }))
  const setting = (n) => http.get('/a', () => mocks.setState({ n }))
  mocks.use(setting('v3'))
  expect(await json('GET /a')).toBe(3)
  mocks.use([setting('v5'), ...mapping])
  expect(await json('GET /a')).toBe(5)
})

test('compiled expressions are kept, and only so many', () => {
  const compile = remembering((text) => ({ text }))
  const first = compile('a')
  expect(compile('a')).toBe(first)
  for (let n = 0; n < 500; n++) compile(String(n))
  expect(compile('a')).not.toBe(first)
})

test.each([
  ['mapping:\n\u00a0\u00a0- request: GET /a\n', 2],
  ['mapping:\n  - request: GET /a\n  \u00a0\u00a0response: { status: 201 }\n', 3],
  ['mapping:\n  - request:\u00a0GET /a\n    response: { status: 201 }\n', 2],
  ['mapping:\n  -\u00a0request: GET /a\n', 2],
  ['mapping:\n  - request: GET /a\n    response: { status:\u00a0201 }\n', 3],
])('a no-break space is named as the cause in %j', async (text, line) => {
  expect(await loadError(text)).toMatch(new RegExp(`mocks.yml:${line}:[^]*no-break space`))
})

test('the older step name file-response loads', async () => {
  const { text } = await load({
    'a.xml': '<regurgitator-configuration><file-response value="a.txt"/></regurgitator-configuration>',
    'a.txt': 'a',
  })
  expect(await text('GET /')).toBe('a')
})
