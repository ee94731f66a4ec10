import http from 'node:http'
import { text } from 'node:stream/consumers'
import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { cliIn } from './cli'

const MOCKS = `mapping:
  - request: ANY /plants
    response: { body: all }
scenarios:
  empty:
    mapping:
      - request: GET /plants
        response: { body: <none> }
  slow: { delay: 1s }
`
const serving = (flags) => cliIn({ 'mocks.yml': MOCKS }).serve(`serve mocks.yml -p 0 ${flags}`.trim())

/** Unlike `fetch`, it sends any header. */
const send = (url, method = 'GET', body = undefined, headers = {}) =>
  new Promise((resolve, reject) =>
    http
      .request(url, { method, headers }, async (response) =>
        resolve({ status: response.statusCode, headers: response.headers, body: await text(response) }),
      )
      .on('error', reject)
      .end(body),
  )

test('any client can list requests, switch scenarios and reset', async () => {
  const { url } = await serving('--inspector --scenario empty')
  const control = (path, ...rest) => send(`${url}/__mockweave/${path}`, ...rest)
  const plants = async () => (await send(`${url}/plants`, 'GET', undefined, { authorization: 'Bearer hunter2' })).body
  expect(JSON.parse((await control('health')).body)).toEqual({ status: 'ok', scenario: ['empty'] })
  expect(await plants()).toBe('<none>')
  await control('scenario', 'PUT', '[]')
  expect(await plants()).toBe('all')
  expect(JSON.parse((await control('requests')).body)).toMatchObject([
    { method: 'GET', status: 200, source: 'mocks.yml:7', headers: { authorization: 'Bearer h…(7)' } },
    { source: 'mocks.yml:2' },
  ])
  expect(await control('scenario', 'PUT', '["emty"]')).toMatchObject({
    status: 400,
    body: expect.stringContaining('Did you mean "empty"?'),
  })
  for (const body of ['{"mapping":[]}', '[{"request":"GET /a"}]', `["${'a'.repeat(70_000)}"]`])
    expect(await control('scenario', 'PUT', body)).toMatchObject({
      status: 400,
      body: expect.stringContaining('JSON list'),
    })
  expect((await control('reset')).status).toBe(405)
  await control('reset', 'POST')
  expect([(await control('requests')).body, await plants()]).toEqual(['[]', '<none>'])
})

test('the routes refuse other origins and foreign hosts, with --cors too', async () => {
  const { url } = await serving('--inspector --cors')
  const foreign = [
    { origin: 'http://other.test' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { host: 'other.test' },
    { host: 'localhost.other.test' },
    { 'sec-fetch-site': 'cross-site' },
  ]
  for (const headers of foreign)
    for (const [method, path] of [
      ['GET', 'requests'],
      ['POST', 'reset'],
      ['OPTIONS', 'scenario'],
    ]) {
      const answer = await send(`${url}/__mockweave/${path}`, method, undefined, {
        ...headers,
        'access-control-request-method': 'PUT',
      })
      expect([answer.status, answer.headers['access-control-allow-origin']]).toEqual([403, undefined])
    }
  for (const headers of [{ origin: url }, { host: 'localhost:80' }, { host: '[::1]:80' }])
    expect((await send(`${url}/__mockweave/health`, 'GET', undefined, headers)).status).toBe(200)
})

test('without the flag there are no such routes, and a call of the admin API is told of them', async () => {
  const { url } = await serving('')
  expect(await send(`${url}/__mockweave/health`)).toMatchObject({
    status: 404,
    body: expect.stringContaining('--inspector'),
  })
  expect((await send(`${url}/__admin/mappings`, 'POST')).body).toMatch(
    /no WireMock admin API.*POST \/__mockweave\/reset/,
  )
})

test("serve takes WireMock's flags", async () => {
  const stub = { request: { url: '/a' }, response: { body: '{{request.path}}' } }
  const { url } = await cliIn({ 'stubs/mappings/a.json': JSON.stringify(stub) }).serve(
    '--root-dir stubs --bind-address localhost --global-response-templating --port 0',
  )
  expect([url.startsWith('http://localhost'), (await send(`${url}/a`)).body]).toEqual([true, '/a'])
})

test('request and run take a scenario, and check reads them', async () => {
  const { run, write } = cliIn({
    'mocks.yml': MOCKS,
    'app.js': "fetch('http://api.test/plants').then((r) => r.text()).then(console.log)",
  })
  expect((await run('request mocks.yml GET /plants --scenario empty')).stdout).toBe('<none>')
  expect((await run(['run', 'mocks.yml', '--scenario', 'empty', '--', process.execPath, 'app.js'])).stdout).toBe(
    '<none>\n',
  )
  expect((await run('check mocks.yml --strict')).code).toBe(0)
  write('mocks.yml', MOCKS.replace('  slow', '      - request: GET /plants\n  slow'))
  expect((await run('check mocks.yml')).stdout).toContain('mocks.yml:9:9  warning: GET /plants is never reached')
})

test('coverage counts scenarios, and its page marks what is unused', async () => {
  const { folder, run, read } = cliIn({ 'mocks.yml': MOCKS })
  const mocks = await loadMocks(`${folder}/mocks.yml`, { root: folder, coverage: true })
  await mocks.handle(new Request('http://api.test/plants'))
  mocks.scenario('slow')
  mocks.close()
  expect((await run('coverage --html')).stdout).toMatch(/unused +mocks.yml:5 +scenario empty[^]*2 of 4 used/)
  const page = read('.mockweave/coverage.html')
  expect([...page.matchAll(/class="unused"><td>(\d+)/g)].map(([, line]) => Number(line))).toEqual([5, 6, 7, 8])
  expect(page).toContain('&lt;none&gt;')
})
