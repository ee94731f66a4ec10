import fs from 'node:fs'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { startServer } from '../../support/server'
import { answering, counting, MINE, recording, textOf } from './record'

test('writes short mappings, which replay once the server is gone', async () => {
  const server = await answering(gzipSync('{"id":12345678901234567890,"name":"{{x}}"}'), { 'content-encoding': 'gzip' })
  const { open, read } = recording()
  await (
    await open('1')
  )(`${server.url}/users/1?full=yes`)
  await server.stop()
  expect(read().replace(server.url, '')).toMatchInlineSnapshot(`
    "mapping:
      - request: GET /users/1?full=yes
        exact: true
        response:
          template: false
          json:
            id: 12345678901234567890
            name: "{{x}}"
    "
  `)
  const send = await open()
  expect(await textOf(send(`${server.url}/users/1?full=yes`))).toBe('{"id":12345678901234567890,"name":"{{x}}"}')
  expect(await send(`${server.url}/users/1?full=yes&more=1`)).toBeUndefined()
})

test.each(['', '0', 'false'])('with the variable %j nothing is sent or written', async (variable) => {
  const server = await startServer()
  const { root, open } = recording()
  expect(await (await open(variable))(server.url)).toBeUndefined()
  expect([server.seen, fs.readdirSync(root)]).toEqual([[], []])
})

test('keeps large and binary bodies beside the file', async () => {
  const server = await answering(Buffer.of(0, 255), { 'content-type': 'image/png' })
  const { root, open, read } = recording()
  const init = { method: 'POST', body: JSON.stringify({ text: 'x'.repeat(5000) }) }
  await (
    await open('1')
  )(`${server.url}/logo`, init)
  expect(read().length).toBeLessThan(400)
  expect(fs.readdirSync(`${root}/recorded.bodies`)).toHaveLength(2)
  expect(Buffer.from(await (await (await open())(`${server.url}/logo`, init)).arrayBuffer())).toEqual(Buffer.of(0, 255))
})

test.each([
  [['/a'], ['/a']],
  [['/a'], ['/a/']],
  [['/a?x=1&y=2'], ['/a?y=2&x=1']],
  [
    ['/a', '{"x":1,"y":2}'],
    ['/a', '{"y":2,"x":1}'],
  ],
  [
    ['/a', '{"x":1}'],
    ['/a', '{"x":1,"y":2}'],
  ],
  [
    ['/a', 'x=2'],
    ['/a', 'x=1&x=2'],
  ],
  [
    ['/a', 'x=1&x=2'],
    ['/a', 'x=3&x=2'],
  ],
])('%j and then %j each get their own answer again', async (...requests) => {
  const server = await counting()
  const { open } = recording()
  for (const variable of ['1', '']) {
    const send = await open(variable)
    const headers = { 'content-type': 'application/x-www-form-urlencoded' }
    for (const [index, [path, body]] of requests.entries())
      expect(await textOf(send(server.url + path, body && { method: 'POST', body, headers }))).toBe(String(index + 1))
  }
})

test.each([
  ['application/json', '{"user":"ada","password":"hush"}'],
  ['application/x-www-form-urlencoded', 'user=ada&password=hush'],
  ['application/x-www-form-urlencoded', '{"user":"ada","password":"hush"}'],
])('redacts credentials, and replays with others (%s %s)', async (type, body) => {
  const server = await answering('{"access_token":"hush","token_type":"bearer"}', { 'set-cookie': 'sid=hush; Path=/' })
  const { open, read } = recording()
  const login = (send, secret) =>
    send(`${server.url}/login?api_key=${secret}`, {
      method: 'POST',
      body: body.replace('hush', secret),
      headers: { 'content-type': type, authorization: `Bearer ${secret}`, cookie: `sid=${secret}` },
    })
  expect(await textOf(login(await open('1'), 'hush'))).toContain('hush')
  expect(read()).not.toContain('hush')
  const replayed = await login(await open(), 'other')
  expect(replayed.headers.get('set-cookie')).toBe('sid=other; Path=/')
  expect(await replayed.json()).toEqual({ access_token: 'other', token_type: 'bearer' })
})

test.each([
  `# Top\nmapping:\n  # Why\n  - ${MINE} # Beside\n\n# Below\nstate: { a: 1 }\n`,
  `mapping:\r\n- ${MINE}`,
  `mapping:\n    - request: GET /mine\n      response:\n        body: |-\n          007\n    # Last\n`,
  `mapping: [${MINE}] # Flow\n`,
  `x-a: &a ${MINE}\nmapping:\n  - *a\n`,
  `# A list\n- ${MINE}\n`,
  'mapping: [] # None\n',
  'mapping: # None\nstate: {}\n',
  '# No list yet\nstate: {}',
])('every character of %j survives', async (text) => {
  const server = await counting()
  const { open, read } = recording(text)
  const record = await open('1')
  for (const path of ['/a', '/b', '/a']) await record(server.url + path)
  const send = await open()
  for (const [index, path] of ['/a', '/b', '/a'].entries())
    expect(await textOf(send(server.url + path))).toBe(String(index + 1))
  expect(await textOf(send(`${server.url}/mine`))).toBe(text.includes('/mine') ? '007' : undefined)
  const characters = [...text.replace('[]', '')].map((char) => char.replace(/\W/, '\\$&'))
  expect(read()).toMatch(new RegExp(characters.join('[^]*?')))
})

test('leaves alone a recorded mapping that the user has changed', async () => {
  const server = await counting()
  const text = `mapping:\n  - { request: "GET ${server.url}/a", exact: true, times: 1, response: { body: mine } }\n`
  const { open, read } = recording(text)
  for (const variable of ['1', '']) {
    const send = await open(variable)
    for (const expected of ['mine', '1', '2']) expect(await textOf(send(`${server.url}/a`))).toBe(expected)
  }
  expect(read()).toContain(text)
})

test('a service that is down is an error, and nothing is written', async () => {
  const server = await startServer()
  await server.stop()
  const { root, open } = recording()
  await expect((await open('1'))(server.url)).rejects.toThrow(/Could not record GET .*ECONNREFUSED/)
  expect(fs.readdirSync(root)).toEqual([])
})
