import { describe, expect, test } from 'vitest'
import { load, type Files } from '../../support/project'
import { startServer } from '../../support/server'

async function answer(response: string, line = 'GET /', init = {}, files: Files = {}) {
  const { send } = await load({ 'mocks.yml': `request: { method: ANY }\nresponse: ${response}`, ...files })
  return (await send(line, init))!
}

const PNG = Uint8Array.of(0x89, 0, 0xff, 0x3c, 0x25)
const FILES = {
  'a.png': PNG,
  'a.xml.hbs': '<a>{{query.q}}</a>',
  'a.json': '{{x}}',
  't.xml': '<%=request.query.q[0]%>\r\n',
}
const TEXT = 'text/plain; charset=utf-8'

test.each([
  ['{}', null, ''],
  ['{ json: null }', 'application/json', 'null'],
  [
    '{ json: { a: "{{query.q}}", b: ["{{query.no}}", "x{{query.no}}"] } }',
    'application/json',
    String.raw`{"a":"<\"","b":[null,"x"]}`,
  ],
  ['{ json: [12345678901234567890] }', 'application/json', '[12345678901234567890]'],
  ['{ body: "{{query.q}}" }', TEXT, '<"'],
  ['{ body: "{{query.q}}{{{query.q}}}", headers: { Content-Type: text/html } }', 'text/html', '&lt;&quot;<"'],
  ['{ body: "{{query.q}} {{toJson query.q}}", header: { content-type: a/b+json } }', 'a/b+json', String.raw`<\" "<\""`],
  ['{ body: "{{x}}", template: false }', TEXT, '{{x}}'],
  ['{ file: a.json }', 'application/json', '{{x}}'],
  ['{ file: a.xml.hbs }', 'application/xml', '<a>&lt;&quot;</a>'],
  ['{ content: t.xml }', 'application/xml', '<"\r\n'],
  ['{ content: "{{x}}" }', TEXT, '{{x}}'],
  ['{ content: no/such.xml }', TEXT, 'no/such.xml'],
  ['{ body: a, delay: { min: 1, max: 2ms } }', TEXT, 'a'],
  [
    '{ events: [{ event: e, id: 1, data: { a: 1 } }, { data: "a\\nb", delay: 1ms }] }',
    'text/event-stream',
    'id: 1\nevent: e\ndata: {"a":1}\n\ndata: a\ndata: b\n\n',
  ],
])('%s', async (source, type, body) => {
  const response = await answer(source, 'GET /?q=<"', {}, FILES)
  expect([response.status, response.headers.get('content-type'), await response.text()]).toEqual([200, type, body])
})

test.each(['file', 'content'])('%s sends binary files unchanged', async (key) => {
  const response = await answer(`{ ${key}: a.png }`, 'GET /', {}, FILES)
  expect(new Uint8Array(await response.arrayBuffer())).toEqual(PNG)
})

test.each(['204 GET', '205 GET', '304 GET', '200 HEAD'])('%s has no body', async (row) => {
  const [status, method] = row.split(' ')
  const response = await answer(`{ status: ${status}, body: a }`, `${method} /`)
  expect([response.status, response.body]).toEqual([Number(status), null])
})

test('a list gives one header each', async () => {
  const { headers } = await answer('{ headers: { set-cookie: [a=1, "b={{query.q}}"] } }', 'GET /?q=<')
  expect(headers.getSetCookie()).toEqual(['a=1', 'b=<'])
})

test('long integers go from the request to the response', async () => {
  const body = String.raw`{"a":[-12345678901234567890],"b":"\": 12345678901234567890"}`
  expect(await (await answer('{ json: "{{json}}" }', 'POST /', { body })).text()).toBe(body)
})

test('fault gives a network error, at once or when the hang ends', async () => {
  expect((await answer('{ fault: network-error }')).type).toBe('error')
  await expect(answer('{ fault: hang }', 'GET /', { signal: AbortSignal.timeout(50) })).rejects.toThrow(/timeout/)
})

test('passthrough and proxy reach the server', async () => {
  const { url, seen } = await startServer()
  await answer('{ passthrough: true }', `GET ${url}/real`)
  const proxied = await answer(`{ proxy: "${url}/v2/", headers: { x-a: b } }`, 'POST //a?b=1', { body: 'c' })
  expect(seen).toEqual(['GET /real', 'POST /v2//a?b=1'])
  expect([proxied.headers.get('x-a'), (await proxied.json()).body]).toEqual(['b', 'c'])
})

test('responses, times, when, set and steps', async () => {
  const { text, mocks } = await load(`
state: { n: 0 }
mapping:
  - { request: GET /turn, times: 3, responses: [{ body: a }, { body: b }] }
  - { request: GET /add, when: { n: '[01]' }, set: { n: '{{add state.n 1}}' }, response: { body: '{{state.n}}' } }
  - { request: 'GET /step/:id', steps: [{ kind: create-response, source: 'path-params:id' }] }
  - { request: GET /quiet, set: { n: 9 }, steps: [{ kind: create-parameter, name: a, value: b }] }
  - response: { body: rest }`)
  const answers = []
  for (const path of 'turn turn turn turn add add add step/7 quiet'.split(' ')) answers.push(await text(`GET /${path}`))
  expect(answers.join(' ')).toBe('a b b rest 1 2 rest 7 rest')
  expect(mocks.state).toEqual({ n: 2 })
})

describe('guards', () => {
  test('request text is never evaluated', async () => {
    const body = '{{uuid}} <%= 1 + 1 %> ${1}'
    for (const response of ['{ body: "{{body}}" }', '{ content: "<%= request.content %>" }'])
      expect(await (await answer(response, 'POST /', { body })).text()).toBe(body)
  })

  test('request text splits no header and no event', async () => {
    const line = 'GET /?q=a%0D%0A%0Db:c'
    await expect(answer('{ headers: { a: "{{query.q}}" } }', line)).rejects.toThrow('line break')
    await expect(answer('{ events: [{ event: "{{query.q}}" }] }', line)).rejects.toThrow('line break')
    expect(await (await answer('{ events: [{ data: "{{query.q}}" }] }', line)).text()).toBe(
      'data: a\ndata: \ndata: b:c\n\n',
    )
  })

  test('no external entity is read', async () => {
    const { url, seen } = await startServer()
    const { text, root } = await load({
      'mocks.yml': `
mapping:
  - { request: { method: POST, schema: a.xsd }, response: { body: valid } }
  - { request: POST /, response: { body: '[{{xpath "/a"}}]' } }`,
      'a.xsd': '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a" type="int"/></schema>',
      'number.txt': '42',
    })
    for (const address of [`file://${root}/number.txt`, url])
      expect(await text('POST /', { body: `<!DOCTYPE a [<!ENTITY e SYSTEM "${address}">]><a>&e;</a>` })).toBe('[]')
    expect(seen).toEqual([])
  })

  test('a schema is never fetched', async () => {
    const { url, seen } = await startServer()
    await expect(load(`request: { schema: { $ref: '${url}/a.json' } }`)).rejects.toThrow('File not found')
    expect(seen).toEqual([])
  })
})
