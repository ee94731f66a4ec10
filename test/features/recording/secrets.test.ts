import fs from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { findInText } from '../../../src/engine/secrets/find'
import { SecretRules } from '../../../src/engine/secrets/rules'
import { startServer } from '../../support/server'
import { answering, recording, textOf } from './record'

const SECRET = 'Zq81hush44Kx'

async function replayOf(body, headers = {}, options = {}, status = 200) {
  const server = await answering(body, headers, status)
  const { open, readAll } = recording(undefined, options)
  await (
    await open('1')
  )(server.url)
  return { response: await (await open())(server.url), written: readAll() }
}

test.each([
  '{"nextPageToken":"","access_token":""}',
  '{"next_page_token":"CiAKGjBpNDd2Nmp2Zml2cXRw","NextToken":"a1b2c3d4e5f6g7"}',
  '{"token_count":42,"secretary":"Ada","max_tokens":4096,"cost_per_token":0.002,"token_type":"bearer"}',
  '{"token":{"symbol":"ETH","address":"0xC02aaA39b223FE8D0A0e5C4F27eAD9083C756Cc2","decimals":18}}',
  '{"code":"NOT_FOUND","key":"PROJ-12345678","tokens":["Hello","world"],"password":null,"auth":true}',
  '{"url":"https://a.test/?key=colour&code=US&state=CA","template":"https://a.test/?token={token}"}',
  '{"client_id":7,"code":"INV-2024-001","slug":"sk-telecom-earnings-2024-report"}',
  '{"link":"http://localhost:3000?email=ada@a.test","hint":"Use Bearer Authentication"}',
  '{"session":{"userId":"3f2a9c1e-1111-4222","user":{"id":"3f2a9c1e-1111-4222"}}}',
  JSON.stringify({ challenge: 'Bearer realm="api"' }),
])('%s is no secret', async (body) => {
  const { response } = await replayOf(body, { 'set-cookie': 'theme=dark; Path=/' })
  expect([await response.text(), response.headers.get('set-cookie')]).toEqual([body, 'theme=dark; Path=/'])
})

test("a refusal's message is no password, and a script's variable no token", async () => {
  const refusal = '{"errors":{"password":["is too short"]}}'
  expect(await textOf((await replayOf(refusal, {}, {}, 422)).response)).toBe(refusal)
  const script = 'a?token=e:f;b={"password":"Password"}'
  expect(await textOf((await replayOf(script, { 'content-type': 'text/javascript' })).response)).toBe(script)
})

test.each([
  ['application/json', `{"a":[{"clientSecret":"${SECRET}"}]}`],
  ['application/json', `{"credentials":{"user":"ada","pass":"${SECRET}"}}`],
  ['application/json', JSON.stringify({ inner: JSON.stringify({ token: SECRET }) })],
  ['application/json', `{"url":"https://s3.test/a?X-Amz-Signature=${SECRET}\\u0026x=1"}`],
  ['application/json', `{"db":"postgres://ada:${SECRET}@db.test/a","note":"Bearer ${SECRET}"}`],
  ['application/json', `{"long":"${'x'.repeat(5000)}","note":"use sk_live_${SECRET}"}`],
  ['application/json', `{"session":{"user":{"apiKey":"${SECRET}"}}}`],
  ['application/x-ndjson', `{"a":1}\n{"token":"${SECRET}"}\n`],
  ['text/event-stream', `event: a\ndata: {"access_token":"${SECRET}"}\n\n`],
  ['application/x-www-form-urlencoded', `access_token=${SECRET}&scope=a`],
  ['text/xml', `<a><s:SessionToken>${SECRET}</s:SessionToken></a>`],
  ['text/html', `<p>5" long</p><input type="hidden" name="csrf_token" value="${SECRET}">`],
  ['text/plain', `user: ada\npassword: ${SECRET}\n`],
])('a secret in %s is replaced, and the rest stays: %s', async (type, body) => {
  const { response, written } = await replayOf(body, { 'content-type': type })
  expect(written).not.toContain(SECRET)
  const standIn = /REDACTED-\d{6}/g
  expect((await response.text()).replace(standIn, '*')).toBe(body.replace(/(sk_live_)?Zq81\w+/g, '*'))
})

test('a secret in UTF-16 is found', async () => {
  const { response } = await replayOf(Buffer.from(`\ufeff{"token":"${SECRET}"}`, 'utf16le'))
  expect(Buffer.from(await response.arrayBuffer()).toString('utf16le')).toMatch(/^\ufeff\{"token":"REDACTED-\d+"\}$/)
})

test('secrets differ as they did, and keep their types', async () => {
  const { response } = await replayOf('{"access_token":"a","refresh_token":"b","id_token":"a","passcode":482913}')
  const { access_token, refresh_token, id_token, passcode } = await response.json()
  expect([access_token === refresh_token, access_token === id_token, typeof passcode]).toEqual([false, true, 'number'])
  expect(passcode).not.toBe(482913)
})

test('a JWT can still be decoded, and holds no signature and nothing personal', async () => {
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
  const claims = { iss: 'me', sub: 'ada-1', email: 'ada@lovelace.test', scope: 'read', exp: Date.now() / 1000 + 60 }
  const { response } = await replayOf(`{"data":"${part({ alg: 'HS256' })}.${part(claims)}.c2lnbmF0dXJl"}`)
  const [header, payload, signature] = (await response.json()).data
    .split('.')
    .map((text) => String(Buffer.from(text, 'base64url')))
  expect([header, signature]).toEqual(['{"alg":"HS256"}', ''])
  expect(payload).not.toContain('ada')
  expect(JSON.parse(payload)).toMatchObject({ iss: 'me', scope: 'read', sub: expect.any(String), exp: 4102444800 })
})

const form = (fields) => ({ method: 'POST', body: new URLSearchParams(fields) })
const multipart = (password) => {
  const body = new FormData()
  body.set('password', password)
  return { method: 'POST', body }
}

test.each([
  (secret) => ['/', form({ grant_type: 'authorization_code', code: secret })],
  (secret) => ['/', form({ code_verifier: secret, client_assertion: `${secret}x` })],
  (secret) => [`/callback?code=${secret}&state=1`],
  (secret) => [`/?next=${encodeURIComponent(`https://a.test/?token=${secret}`)}`],
  (secret) => [`/bot${secret}/me`, { headers: { 'x-api-key': secret } }],
  (secret) => ['/', multipart(secret)],
  (secret) => ['/', { method: 'POST', body: JSON.stringify({ query: `mutation { login(password: "${secret}") }` }) }],
  (secret) => ['/', form({ device_code: secret.repeat(2) })],
  (secret) => [`/?app_key=${secret}`],
  (secret) => ['/', { method: 'POST', body: `<Login a="(1)">\n<Password>${secret}</Password></Login>` }],
  (secret) => ['/', { method: 'POST', body: JSON.stringify({ [secret]: 1 }), headers: { authorization: secret } }],
])('a request is written without its secret, and replays with another: %s', async (requestWith) => {
  const server = await answering('1')
  const { open, readAll } = recording()
  for (const [variable, secret] of [
    ['1', SECRET],
    ['', 'Other99secret'],
  ]) {
    const [path, init] = requestWith(secret)
    expect(await textOf((await open(variable))(server.url + path, init))).toBe('1')
  }
  expect(readAll()).not.toContain(SECRET)
})

test("an answer that repeats the request's token repeats that of the replay, as text", async () => {
  const server = await startServer()
  const { open, readAll } = recording()
  for (const [variable, authorization] of [
    ['1', `Bearer ${SECRET}`],
    ['', 'Bearer "},{{x}}$&'],
  ]) {
    const response = await (await open(variable))(server.url, { headers: { authorization } })
    expect((await response.json()).headers.authorization).toBe(authorization)
  }
  expect(readAll()).not.toContain(SECRET)
})

test.each([0, 5000])('a value that later proves to be a secret is taken out again (padding %i)', async (padding) => {
  const server = await answering(`{"id":"${SECRET}","more":"${'x'.repeat(padding)}"}`)
  const { open, readAll } = recording()
  for (const variable of ['1', '']) {
    const send = await open(variable)
    const { id } = await (await send(`${server.url}/session`)).json()
    await send(`${server.url}/sessions/${id}`)
    expect(
      (await send(`${server.url}/sessions/${id}`, { method: 'DELETE', headers: { authorization: `Bearer ${id}` } }))
        .status,
    ).toBe(200)
    expect(readAll()).not.toContain(SECRET)
  }
})

test('a stand-in that the service refuses is not recorded as its answer', async () => {
  const server = await answering('{}', {}, 401)
  const send = await recording().open('1')
  await expect(send(server.url, { headers: { authorization: 'Bearer REDACTED-123456' } })).rejects.toThrow(
    'Delete the mapping',
  )
})

test.each([
  [
    ['SSN', /pin/],
    ['ssn', 'x-pin'],
  ],
  [{ add: ['ssn'] }, ['token', 'password', 'ssn']],
  [{ keep: ['token'] }, ['password']],
  [[], []],
])('with redact: %j, %j are replaced', async (redact, names) => {
  const { response } = await replayOf('{"token":"a","password":"b","ssn":"c","x-pin":"d"}', {}, { redact })
  expect(Object.entries(await response.json()).flatMap(([name, value]) => (value.length > 1 ? [name] : []))).toEqual(
    names,
  )
})

test('the run ends with a summary', async () => {
  const server = await answering('{"access_token":"a"}')
  const send = await recording().open('1')
  await send(server.url, { headers: { 'x-api-key': 'b' } })
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  onTestFinished(() => write.mockRestore())
  send.mocks.close()
  expect(write.mock.calls.join()).toMatch(/Recorded 1 request in .*recorded.yml. Redacted: x-api-key, access_token.\n$/)
})

test.each(['Bearer realm="api", error="invalid_token"', 'Bearer error=invalid_token'])(
  'the challenge %s stays',
  async (value) => {
    const { response } = await replayOf('{}', { 'www-authenticate': value }, {}, 401)
    expect(response.headers.get('www-authenticate')).toBe(value)
  },
)

test('a listed fraction or negative number stays a number', async () => {
  const { response } = await replayOf('{"lat":51.5072,"lon":-3,"centre":[51.5072]}', {}, { redact: ['lat', 'lon'] })
  const { lat, lon, centre } = await response.json()
  expect([typeof lat, typeof lon, centre]).toEqual(['number', 'number', [lat]])
  expect(lat).not.toBe(51.5072)
})

test("taking a secret back leaves a body file that the user's own mapping names", async () => {
  const server = await answering(`{"id":"${SECRET}","more":"${'x'.repeat(5000)}"}`)
  const { open, read, file } = recording()
  const send = await open('1')
  await send(`${server.url}/a`)
  fs.appendFileSync(file, `  - { request: GET /mine, response: { ${/file: .*/.exec(read())![0]} } }\n`)
  await send(`${server.url}/b`, { headers: { authorization: `Bearer ${SECRET}` } })
  expect((await (await open())(`${server.url}/mine`)).status).toBe(200)
})

test.each([
  ['a long certificate', { credentials: { cert: 'ab1/'.repeat(250_000) } }, undefined],
  ['many kept names', Array.from({ length: 60_000 }, (_, index) => ({ token: `a${index}` })), { keep: ['token'] }],
])('%s is searched in good time', (_what, body, redact) => {
  const start = performance.now()
  findInText(JSON.stringify(body), new SecretRules(redact))
  expect(performance.now() - start).toBeLessThan(4000)
})
