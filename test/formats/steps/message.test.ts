import { setTimeout } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { answer, pipeline, say, set, show, showJson } from './pipeline'

const count = [set('session:n', '1', { type: 'NUMBER', merge: 'CONCAT' }), show('session:n')]

test.each([
  ['request-metadata:request-uri', '/v1/a%20b'],
  ['request-metadata:path-info', '/a b'],
  ['request-metadata:context-path', '/v1'],
  ['request-metadata:query-string', 'q=%20'],
  ['request-metadata:content-length', '3'],
  ['request-metadata:server-port', '80'],
  ['request-headers:X-Trace', 't'],
  ['request-payload:text', 'é!'],
  ['request-cookies:a', 'domain=null;name=a;value=b=c;path=null;expiryDate=null;secure=false;comment=null;version=0;'],
])('%s is %s', async (source, value) => {
  const { text } = await pipeline([show(source)], {}, { baseUrl: 'http://api.test/v1' })
  const init = { body: 'é!', headers: { 'x-trace': 't', cookie: 'a=b=c' } }
  expect(await text('POST /v1/a%20b?q=%20', init)).toBe(value)
})

test('the response contexts shape the response', async () => {
  const cookie =
    'domain=a.test;name=a;value=1;path=/p;expiryDate=2040-01-02T03:04:05.000Z;secure=true;comment=null;version=0;'
  const { send } = await pipeline([
    set('response-cookies:a', cookie),
    set('response-cookies:b', 'x; Domain=other.test'),
    set('response-headers:X-Id', '7'),
    set('response-metadata:character-encoding', 'ISO-8859-1'),
    { 'create-http-response': { 'status-code': 201, 'content-type': 'text/plain', value: 'é' } },
  ])
  const response = (await send('GET /'))!
  expect([response.status, response.headers.get('x-id')]).toEqual([201, '7'])
  expect(response.headers.get('content-type')).toBe('text/plain;charset=ISO-8859-1')
  expect(response.headers.getSetCookie()).toEqual([
    'a=1; Domain=a.test; Path=/p; Expires=Mon, 02 Jan 2040 03:04:05 GMT; Secure',
    'b=x%3B Domain=other.test',
  ])
  expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0xe9])
})

test('http-session-id is set as a cookie once, and only if it is read', async () => {
  const { send, text } = await pipeline([
    { 'identify-session': { source: 'request-metadata:http-session-id' } },
    ...count,
  ])
  const [cookie] = (await send('GET /'))!.headers.get('set-cookie')!.split(';')
  expect(cookie).toMatch(/^JSESSIONID=\w+$/)
  const again = (await send('GET /', { headers: { cookie } }))!
  expect([await again.text(), again.headers.has('set-cookie'), await text('GET /')]).toEqual(['2', false, '1'])

  const plain = await pipeline([say('hi')])
  expect((await plain.send('GET /'))!.headers.has('set-cookie')).toBe(false)
})

test('sessions are kept apart, until reset() clears them', async () => {
  const { mocks, text } = await pipeline([{ 'identify-session': { source: 'request-metadata:path-info' } }, ...count])
  expect([await text('GET /a'), await text('GET /a'), await text('GET /b')]).toEqual(['1', '2', '1'])
  mocks.reset()
  expect(await text('GET /a')).toBe('1')
  await expect(answer(count)).rejects.toThrow('identify-session')
})

test('concurrent requests never see each other', async () => {
  let delay = 20
  const add = (name: string) => set(name, undefined, { source: 'request-payload:text', merge: 'CONCAT' })
  const { text } = await pipeline(
    [add('global-metadata:x'), 'pause', set('x', undefined, { source: 'global-metadata:x' }), add('x'), show('x')],
    {},
    { globals: { x: '>' }, extensions: { steps: { pause: () => () => setTimeout(delay--) } } },
  )
  const bodies = [...'abcdefghijklmnop']
  const answers = await Promise.all(bodies.map((body) => text('POST /', { body })))
  expect(answers).toEqual(bodies.map((body) => `>${body}${body}`))
})

test('global.properties fills global-metadata, and the option wins', async () => {
  const files = { 'global.properties': '# note\na = file\nb: file' }
  expect(await answer([show('global-metadata:a')], files, { globals: { b: 2 } })).toBe('file')
  expect(await answer([show('global-metadata:b')], files, { globals: { b: 2 } })).toBe('2')
})

test('regurgitator.properties sets the separator', async () => {
  const steps = [set('x', 'a,b|c', { type: 'LIST_OF_STRING' }), showJson('x')]
  expect(await answer(steps, { 'regurgitator.properties': 'string.type.separator=|' })).toBe('["a,b","c"]')
})

test('freemarker.properties holds FreeMarker settings', async () => {
  const steps = [say('', { processor: { 'freemarker-processor': { value: '${12345}' } } })]
  expect(await answer(steps)).toBe('12,345')
  expect(await answer(steps, { 'freemarker.properties': 'number_format=computer' })).toBe('12345')
})
