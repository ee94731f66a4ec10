import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { load } from '../../support/project'

beforeEach(() => void vi.useFakeTimers({ now: Date.UTC(2024, 0, 3), toFake: ['Date'] }))
afterEach(() => void vi.useRealTimers())

async function render(response: object, body: BodyInit = '{"n":0.1,"list":[1,2],"o":{"a":"b"}}') {
  const file = {
    state: { s: 1 },
    parsing: { JSONPath: { p: 'o.a' } },
    mapping: [{ request: 'POST /u/:id/*', response }],
  }
  const { text } = await load({ 'mocks.json': JSON.stringify(file) }, { root: process.cwd() })
  return text('POST /u/7/a/b?id=1&id=2&q=A+b&__proto__=p', { body, headers: { accept: 'x/y', cookie: 'c=d' } })
}

const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/

test.each([
  ['{{method}} {{path}} {{headers.accept}} {{cookies.c}} {{parsing.p}} {{state.s}}', 'POST /u/7/a/b x/y d b 1'],
  ['{{url}}', 'http://api.test/u/7/a/b?id=1&id=2&q=A+b&__proto__=p'],
  ['{{params}}', { id: '7', rest: 'a/b' }],
  ['{{query.id}}', ['1', '2']],
  ['{{query.__proto__}}|{{json.constructor}}', 'p|'],
  ['{{number params.id}}', 7],
  ['{{toJson json.o}}', '{"a":"b"}'],
  ['{{default query.no 5}}', 5],
  ['{{eq params.id 7}}', true],
  ['{{#if (eq method "GET")}}a{{else}}b{{/if}}', 'b'],
  ['{{add json.n 0.2}}', 0.3],
  ['{{subtract params.id 9}}', -2],
  ['{{multiply params.id "1.1"}}', 7.7],
  ['{{upper query.q}}{{lower query.q}}', 'A Ba b'],
  ['{{jsonPath "$.list"}}', [1, 2]],
  ['{{jsonPath "$.no"}}', null],
  ['{{uuid}}', expect.stringMatching(UUID)],
  ['{{#repeat 60}}{{int 1 2}}{{/repeat}}', expect.stringMatching(/^(?=.*1)(?=.*2)[12]+$/)],
  ['{{#repeat 60}}{{pick "a" "b"}}{{/repeat}}', expect.stringMatching(/^(?=.*a)(?=.*b)[ab]+$/)],
  ['{{now}} {{now offset="-2d"}}', '2024-01-03T00:00:00.000Z 2024-01-01T00:00:00.000Z'],
  ['{{#repeat 3}}{{#if @first}}^{{/if}}{{@index}}{{params.id}}{{#unless @last}},{{/unless}}{{/repeat}}', '^07,17,27'],
  ['{{#each json.list as |n|}}{{n}}{{../method}}{{/each}}', '1POST2POST'],
  ['{{faker "person.fullName"}}', expect.stringMatching(/\w \w/)],
])('%s', async (json, expected) => expect(JSON.parse((await render({ json }))!)).toEqual(expected))

test('templates read XML, GraphQL variables and uploads', async () => {
  expect(await render({ body: '{{xpath "//b/@c"}}' }, '<a><b c="d"/></a>')).toBe('d')
  expect(await render({ body: '{{variables.a}}' }, '{"query":"{a}","variables":{"a":1}}')).toBe('1')
  const form = new FormData()
  form.append('a', '1')
  form.append('a', new File(['abc'], 'é.png', { type: 'image/png' }))
  expect(await render({ json: '{{form.a}}' }, form)).toBe('["1",{"name":"é.png","type":"image/png","size":3}]')
})

test.each([
  ['<%=request.method%> <%=request.uri%> <%=request.content.length%> <%=parsing.p%>', 'POST /u/7/a/b 36 b'],
  ['<%=request.query%> <%=request.query.id%>', '{id=[1, 2], q=[A b], __proto__=[p]} [1, 2]'],
  ['<%=request.header.Accept%> <%=request.header["ACCEPT"]%> <%=request.header.No%>', 'x/y x/y null'],
  ['<% if (false) %>a<% x = 2 %><%=x%>\r\n', '2\r\n'],
  ['<% if (request.query.no) { %>a<% } else { %>b<% } %>', 'b'],
  ['<% for (k in request.query) %><%=k%>', 'idq__proto__'],
  ['<% for each (v in request.query.id) { %><%=v%>;<% } %>', '1;2;'],
  ['<% for (var i = 0; i < 2; i++) %><%=i%><% do { i-- } while (i); for (;;) break %><%=i%>', '010'],
  ['<% s = "while (a) for (;;)" // while (\n%><%=s%><%-- note --%>', 'while (a) for (;;)'],
  ['<% function twice(n) { return n * 2 } %><%=twice(2)%> <%=typeof process%>', '4 undefined'],
  ['<%=request.method.equalsIgnoreCase("post")%>', 'true'],
  ['<%=java.util.UUID.randomUUID()%>', expect.stringMatching(UUID)],
  ['<%=java.lang.System.currentTimeMillis()%>', '1704240000000'],
  ['<%=new java.util.Date()%>', 'Wed Jan 03 00:00:00 UTC 2024'],
  ['<%=new java.text.SimpleDateFormat("dd.MM.yyyy").format(new java.util.Date(0))%>', '01.01.1970'],
  [
    '<%=java.net.URLEncoder.encode("a é", "UTF-8")%> <%=java.net.URLDecoder.decode("a+%C3%A9", "UTF-8")%>',
    'a+%C3%A9 a é',
  ],
  ['<%=new java.util.Random(42).nextInt()%>', '-1170105035'],
  ['<%=java.util.Base64.getEncoder().encodeToString("é".getBytes())%>', 'w6k='],
  ['<%=new java.lang.String(java.util.Base64.getDecoder().decode("w6k="))%>', 'é'],
])('%j', async (content, expected) => expect(await render({ content })).toEqual(expected))

test('another Java call is an error that names it', async () => {
  await expect(render({ content: '<%=new java.io.File("a")%>' })).rejects.toThrow('java.io is not among')
})

test('variables last for one response', async () => {
  const { text } = await load('response: { content: "<%=typeof leaked%><% leaked = 1 %>" }')
  expect([await text('GET /'), await text('GET /'), 'leaked' in globalThis]).toEqual(['undefined', 'undefined', false])
})

test('a block helper passes on a context that is text as text', async () => {
  const { text } = await load(
    "request: POST /\nresponse: { body: '{{#each json}}{{#repeat 1}}{{this}}{{/repeat}}{{/each}}' }",
  )
  expect(await text('POST /', { json: ['ab'] })).toBe('ab')
})
