import fs from 'node:fs'
import { expect, test, vi } from 'vitest'
import { startServer } from '../../support/server'
import { answering, counting, recording, textOf } from './record'

const byHeader = (name) =>
  startServer(({ headers }, response) => response.end(String(headers[name] ?? 'none').slice(0, 6)))

test.each([
  ['authorization', ['Bearer a1b2c3d4e5', undefined], 'authorization:\n          exists: true'],
  ['accept', ['text/csv', 'application/json', 'image/png, text/csv'], 'equals: text/csv'],
  ['x-tenant', [undefined, 'acme', 'globex'], 'equals: acme'],
  ['cookie', ['theme=dark', undefined], 'cookies:'],
])('requests that differ in %s are told apart by it, in any order', async (name, values, written) => {
  const server = await byHeader(name)
  const { open, read } = recording()
  const play = async (variable, order) => {
    const send = await open(variable)
    for (const value of order) {
      send.begin()
      const headers = { 'x-request-id': crypto.randomUUID(), ...(value && { [name]: value }) }
      expect(await textOf(send(server.url, { headers }))).toBe((value ?? 'none').slice(0, 6))
    }
  }
  await play('1', values)
  await play('', values.toReversed())
  expect(read()).toContain(written)
  expect(read()).not.toMatch(/test:|x-request-id|a1b2c3/)
})

test('where nothing else differs, the test is written, also if its instance has loaded the first answer', async () => {
  const server = await counting()
  const { open, read } = recording()
  const ask = async (variable, title) => {
    const send = await open(variable)
    send.begin(title)
    return [await textOf(send(server.url)), await textOf(send(server.url))].join()
  }
  expect([await ask('1', 'before'), await ask('1', 'after')]).toEqual(['1,2', '3,4'])
  expect([await ask('', 'after'), await ask('', 'before'), await ask('1', 'after')]).toEqual(['3,4', '1,2', '3,4'])
  expect(server.seen).toHaveLength(4)
  expect(read().match(/test: .*/g)).toEqual(['test: a.test.js > after'])
})

test('a mapping that has been deleted is recorded again, and comments stay', async () => {
  const server = await counting()
  const { open, read, file } = recording()
  const ask = async (variable, title) => {
    const send = await open(variable)
    send.begin(title)
    return textOf(send(server.url))
  }
  await ask('1', 'a')
  await ask('1', 'b')
  fs.writeFileSync(file, read().replace(/ {2}- [^]*?(?= {2}- )/, '  # Mine\n'))
  expect([await ask('1', 'b'), await ask('', 'a'), await ask('', 'b')]).toEqual(['3', '1', '3'])
  expect(read()).toContain('# Mine')
})

test.each([
  [undefined, {}, 'No test is known by name'],
  ['same', {}, 'Both came from "a.test.js > same"'],
  ['any', { isConcurrent: true }, 'Tests that run at once'],
  ['any', { titles: [] }, 'Hooks outside tests'],
])('what cannot be replayed fails while recording (%s %j)', async (title, place, reason) => {
  const server = await counting()
  const send = await recording().open('1')
  send.begin(title, place)
  await send(server.url)
  send.begin(title, place)
  await expect(send(server.url)).rejects.toThrow(reason)
})

test("a hook's request does not use up a turn of the test that happens to follow it", async () => {
  const answers = ['same', 'same', 'other']
  const server = await startServer((_request, response) => response.end(answers.shift()))
  const { open } = recording()
  for (const variable of ['1', '']) {
    const send = await open(variable)
    send.begin('hook', { titles: [] })
    await send(server.url)
    if (variable) send.begin('second')
    else send.mocks.currentTest = () => ({ file: `${send.mocks.loader.root}/a.test.js`, titles: ['second'] })
    expect([await textOf(send(server.url)), await textOf(send(server.url))]).toEqual(['same', 'other'])
  }
})

test('answers are kept in the order of their requests', async () => {
  let count = 0
  const server = await startServer((_request, response) => {
    const turn = ++count
    setTimeout(() => response.end(String(turn)), turn === 1 ? 60 : 0)
  })
  const { open } = recording()
  for (const variable of ['1', '']) {
    const send = await open(variable)
    const first = textOf(send(server.url))
    await vi.waitUntil(() => count > 0, { interval: 1 })
    expect(await Promise.all([first, textOf(send(server.url))])).toEqual(['1', '2'])
  }
})

test('a 304, the length of a HEAD and the headers of S3 are kept', async () => {
  const headers = { etag: '"v1"', 'content-length': '5', 'x-amz-version-id': 'v7', 'x-amz-meta-owner': 'ada' }
  const server = await startServer((request, response) =>
    request.headers['if-none-match'] ? response.writeHead(304).end() : response.writeHead(200, headers).end('hello'),
  )
  const { open } = recording()
  for (const variable of ['1', '']) {
    const send = await open(variable)
    const cached = { headers: { 'if-none-match': '"v1"' } }
    const order = variable ? [cached, {}] : [{}, cached]
    for (const init of order) expect((await send(server.url, init)).status).toBe(init === cached ? 304 : 200)
    expect(Object.fromEntries((await send(server.url, { method: 'HEAD' })).headers)).toEqual(headers)
  }
})

test('a body keeps its layout and its numbers', async () => {
  for (const body of ['{"a":10.50,"2":1,"1":2}', '{\n  "a": 1\n}\n']) {
    const server = await answering(body, { 'content-type': 'application/json; charset=utf-8' })
    const { open } = recording()
    await (
      await open('1')
    )(server.url)
    const replayed = await (await open())(server.url)
    expect([await replayed.text(), replayed.headers.get('content-type')]).toEqual([
      body,
      'application/json; charset=utf-8',
    ])
  }
})

test('a request that the client gave up on hangs at replay', async () => {
  const server = await startServer(() => {})
  const { open } = recording()
  await expect((await open('1'))(server.url, { signal: AbortSignal.timeout(50) })).rejects.toThrow('abort')
  await expect((await open())(server.url, { signal: AbortSignal.timeout(20) })).rejects.toThrow('timeout')
})

test.each([
  ['application/json', (id) => JSON.stringify({ name: 'a', inner: [{ id }] })],
  ['application/x-www-form-urlencoded', (id) => `name=a&id=${id}`],
])('"ignore" leaves names out of matching, and an answer gives the fresh value back (%s)', async (type, bodyWith) => {
  const server = await startServer((_request, response, body) => response.end(body))
  const post = async (send, name = 'a') => {
    const body = bodyWith(crypto.randomUUID()).replace(/\ba\b/, name)
    const answer = await textOf(
      send(`${server.url}/?t=${Math.random()}`, { method: 'POST', body, headers: { 'content-type': type } }),
    )
    return answer && answer === body
  }
  const { open } = recording(undefined, { ignore: ['t', 'id'] })
  expect([await post(await open('1')), await post(await open()), await post(await open(), 'b')]).toEqual([
    true,
    true,
    undefined,
  ])

  const older = recording()
  await post(await older.open('1'))
  expect(await post(await older.open())).toBeUndefined()
  expect(await post(await older.open('', { ignore: ['t', 'id'] }))).toBe(false)
})

test('a wildcard does not hide a later request that it would match', async () => {
  const server = await counting()
  const { open } = recording()
  const paths = ['/files/ghp_0123456789abcdefghijklmn', '/files/list']
  for (const variable of ['1', '']) {
    const send = await open(variable)
    for (const [index, path] of paths.entries()) expect(await textOf(send(server.url + path))).toBe(String(index + 1))
  }
})

test.each(['recorded.yml', 'recorded.json'])('a long %s is added to in place, and stays whole', async (name) => {
  const server = await startServer(({ url }, response) =>
    response.end(`é${url}${server.seen.length}`.padEnd(3000, '.')),
  )
  const { open, file } = recording(undefined, { name })
  const paths = Array.from({ length: 40 }, (_, index) => `/${Math.min(index, 35)}`)
  const [send, answers, inodes] = [await open('1'), [], []]
  for (const path of paths) {
    answers.push(await textOf(send(server.url + path)))
    inodes.push(fs.statSync(file).ino)
  }
  expect(new Set(inodes.slice(28, 36)).size).toBe(1)
  const replay = await open()
  for (const [index, path] of paths.entries()) expect(await textOf(replay(server.url + path))).toBe(answers[index])
})

test('a URL that the client signs replays at another time', async () => {
  const server = await counting()
  const { open } = recording()
  const signed = (second) => `${server.url}/a?X-Amz-Date=20240101T00000${second}Z&X-Amz-Signature=ab12cd34ef56${second}`
  await (
    await open('1')
  )(signed(1))
  expect(await textOf((await open())(signed(2)))).toBe('1')
})

test("another test's wildcard does not answer a request without the secret while recording", async () => {
  const server = await startServer((_request, response, body) =>
    response.end(String(body).includes('""') ? 'no' : 'yes'),
  )
  const { open } = recording()
  const logIn = async (variable, password) => {
    const send = await open(variable)
    send.begin(`with ${password.length} letters`)
    return textOf(send(server.url, { method: 'POST', body: JSON.stringify({ password }) }))
  }
  for (const variable of ['1', '1', ''])
    expect([await logIn(variable, 'hunter2'), await logIn(variable, '')]).toEqual(['yes', 'no'])
  expect(server.seen).toHaveLength(2)
})

test('comments inside a mapping outlast its next answer', async () => {
  let count = 0
  const server = await startServer((_request, response) => response.end(`# Title\n${++count}`))
  const { open, read, file } = recording()
  const send = await open('1')
  await send(server.url)
  fs.writeFileSync(file, read().replace('exact: true', 'exact: true # Beside\n    # Below'))
  await send(server.url)
  expect(read().match(/# \w+/g)).toEqual(['# Beside', '# Below', '# Title', '# Title'])
  const replay = await open()
  expect([await textOf(replay(server.url)), await textOf(replay(server.url))]).toEqual(['# Title\n1', '# Title\n2'])
})

test.each(['recorded.yml', 'recorded.json'])(
  'a long poll in %s replays with its repeats, and beside other tests',
  async (name) => {
    let count = 0
    const server = await startServer((_request, response) =>
      response.end(`é${Math.floor(count++ / 1.5)}`.padEnd(2000, '.')),
    )
    const { open } = recording(undefined, { name })
    const play = async (variable) => {
      const [send, answers] = [await open(variable), []]
      for (const [title, length] of [
        ['long', 80],
        ['short', 3],
      ] as const) {
        send.begin(title)
        for (let turn = 0; turn < length; turn++)
          answers.push(await textOf(send(server.url + (turn === 70 ? '/other' : ''))))
      }
      return answers
    }
    const recorded = await play('1')
    expect(await play('')).toEqual(recorded)
  },
)
