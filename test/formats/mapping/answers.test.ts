import { expect, test } from 'vitest'
import { load, loadError } from '../../support/project'

test('the status and its text are templates', async () => {
  const { send } = await load(
    "request: GET /:code\nresponse: { status: '{{params.code}}', statusText: 'No {{query.why}}' }",
  )
  expect(await send('GET /418?why=tea')).toMatchObject({ status: 418, statusText: 'No tea' })
  await expect(send('GET /99')).rejects.toThrow('from 200 to 599, not "99"')
  await expect(send('GET /200?why=%0D%0Aa:b')).rejects.toThrow('line break')
})

test.for(['base64: AP8B', 'body: !!binary AP8B', 'body: !!binary |\n    AP\n    8B'])(
  '%j sends bytes',
  async (line) => {
    const response = await (await load(`request: GET /\nresponse:\n  ${line}`)).send('GET /')
    expect(response.headers.get('content-type')).toBe('application/octet-stream')
    expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0, 255, 1])
  },
)

test('a request chooses a file, from its folder alone', async () => {
  const { send, text } = await load({
    'mocks.yml': `- { request: GET /users/:id, response: { file: 'users/{{params.id}}.json' } }
- { request: GET /pages/:id, response: { file: 'users/{{params.id}}.txt.hbs' } }`,
    'users/1.json': '{"id":1}',
    'users/a.txt.hbs': 'page {{params.id}}',
    'users/.hidden.json': '0',
    'secret.json': '0',
  })
  expect((await send('GET /users/1')).headers.get('content-type')).toMatch('application/json')
  expect([await text('GET /users/1'), await text('GET /pages/a')]).toEqual(['{"id":1}', 'page a'])
  for (const id of ['2', '..%2Fsecret', '..%5Csecret', '.hidden', '%00'])
    expect((await send(`GET /users/${id}`)).status).toBe(404)
  expect(await loadError("request: GET /\nresponse: { file: 'user/{{path}}' }")).toContain('Folder not found: user/')
})

test.for([
  [{ range: 'bytes=2-4' }, 206, 'bytes 2-4/10', '234'],
  [{ range: 'bytes=7-' }, 206, 'bytes 7-9/10', '789'],
  [{ range: 'bytes=-2' }, 206, 'bytes 8-9/10', '89'],
  [{ range: 'bytes=8-99', 'if-range': '"1"' }, 206, 'bytes 8-9/10', '89'],
  [{ range: 'bytes=10-' }, 416, 'bytes */10', ''],
  [{ range: 'bytes=0-1', 'if-range': '"2"' }, 200, null, '0123456789'],
  [{ range: 'bytes=0-1,3-4' }, 200, null, '0123456789'],
] as const)('a file honours %j', async ([headers, ...expected]) => {
  const { send } = await load({
    'm.yml': `request: GET /\nresponse: { file: a.txt, headers: { etag: '"1"' } }`,
    'a.txt': '0123456789',
  })
  const response = await send('GET /', { headers })
  expect([response.status, response.headers.get('content-range'), await response.text()]).toEqual(expected)
})

test('a delay at the root or on a resource is for answers without their own', async () => {
  const { mocks, send } = await load({
    'mocks.yml':
      'delay: 1h\ninclude: more.yml\nmapping: [{ request: GET /a }, { request: GET /b, response: { delay: 0 } }, { resource: /c, delay: 1 }]',
    'more.yml': 'request: GET /d',
  })
  const answered: string[] = []
  const all = ['/a', '/d', '/b', '/c'].map((path) => send(`GET ${path}`).then(() => answered.push(path)))
  await all[3]
  expect(answered).toEqual(['/b', '/c'])
  mocks.reset()
  await Promise.all(all)
})

test('per gives each value its own turns and times, and names of state are templates', async () => {
  const { mocks, text } = await load(`
    - { request: GET /jobs/:id, per: '{{params.id}}', times: 2, responses: [{ body: running }, { body: done }] }
    - { request: POST /jobs/:id, set: { 'paid-{{params.id}}': true } }
    - { request: GET /jobs/:id, when: { 'paid-{{params.id}}': true }, response: { body: paid } }`)
  await text('POST /jobs/b')
  const answers = []
  for (const id of 'ababab') answers.push(await text(`GET /jobs/${id}`))
  expect(answers).toEqual(['running', 'running', 'done', 'done', undefined, 'paid'])
  expect(mocks.state).toEqual({ 'paid-b': true })
})

test.for([
  ['{{#each query.n}}[{{this}}]{{else}}none{{/each}}', 'n=1', '[1]'],
  ['{{#each query.n}}[{{this}}]{{else}}none{{/each}}', 'n=1&n=2', '[1][2]'],
  ['{{#each query.n}}[{{this}}]{{else}}none{{/each}}', '', 'none'],
  ['{{date query.d offset="2d"}}', 'd=2024-02-28', '2024-03-01'],
  ['{{date query.d offset="-90m"}}', 'd=2024-01-01T01:00:00%2B01:00', '2023-12-31T22:30:00.000Z'],
  ['{{date query.d format="d MMM yyyy HH:mm" zone="Asia/Tokyo"}}', 'd=1700000000', '15 Nov 2023 07:13'],
  ['{{date query.d format="unix"}}', 'd=Tue, 14 Nov 2023 22:13:20 GMT', '1700000000'],
  ['{{#with query}}{{date}}{{/with}}', 'date=a field', 'a field'],
])('%s with %s', async ([body, query, expected]) => {
  const { text } = await load(JSON.stringify({ request: 'GET /', response: { body } }))
  expect(await text(`GET /?${query.replaceAll(' ', '+')}`)).toBe(expected)
})

test('a weak If-Range gets the whole file', async () => {
  const { send } = await load({
    'm.yml': `request: GET /\nresponse: { file: a.txt, headers: { etag: 'W/"1"' } }`,
    'a.txt': '012',
  })
  expect((await send('GET /', { headers: { range: 'bytes=0-1', 'if-range': 'W/"1"' } })).status).toBe(200)
})
