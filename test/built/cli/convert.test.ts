import { expect, test } from 'vitest'
import { entry, har } from '../../formats/har/entry'
import { example, PET_ANSWERS, PETS, saved } from '../../support/postman'
import { load } from '../../support/project'
import { cliIn } from './cli'

const API = `openapi: 3.0.3
servers: [{ url: 'https://api.test/v1' }]
paths:
  /pets/{pet-id}:
    get:
      operationId: getPet
      responses: { 200: { content: { application/json: { example: { name: '{{Rex}}', token: shown } } } } }
  /pets/{id}.txt:
    delete: { responses: { 204: {} } }
`

test.each(['out.yml', 'out.json'])('writes an OpenAPI document as %s', async (name) => {
  const { run, read } = cliIn({ 'api.yml': API })
  expect(await run(`convert api.yml -o ${name}`)).toMatchObject({ code: 0, output: `Wrote 2 mappings to ${name}\n` })
  const { send, json } = await load({ [name]: read(name) })
  expect(await json('GET https://api.test/v1/pets/1')).toEqual({ name: '{{Rex}}', token: 'shown' })
  expect((await send('DELETE https://api.test/v1/pets/1.txt')).status).toBe(204)
})

test('writes a HAR file as a recording', async () => {
  const { run, read } = cliIn({
    'site.har': har(
      entry('GET /job?token=hush', { text: 'busy' }),
      entry('GET /job?token=hush', { text: 'done' }),
      entry('POST /upload', { text: 'stored' }, { bodySize: 9 }),
    ),
  })
  await run('convert site.har -o out.yml')
  expect(read('out.yml')).not.toContain('hush')
  const { text } = await load(read('out.yml'))
  expect([await text('GET /job?token=a'), await text('GET /job?token=b')]).toEqual(['busy', 'done'])
  expect(await text('POST /upload', { body: 'anything' })).toBe('stored')
})

test('replaces a file only with --force, and refuses other formats', async () => {
  const { run, read } = cliIn({ 'api.yml': API, 'out.yml': 'mine' })
  expect([(await run('convert api.yml -o out.yml')).code, read('out.yml')]).toEqual([1, 'mine'])
  expect((await run('convert api.yml -o out.yml --force')).code).toBe(0)
  expect(await run('convert out.yml -o next.yml')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is not an OpenAPI document'),
  })
})

test('writes a Postman collection as mappings that choose the same examples', async () => {
  const { run, read } = cliIn({ 'pets.json': PETS })
  await run('convert pets.json -o out.yml')
  const { json } = await load(read('out.yml'))
  for (const [line, init, expected] of PET_ANSWERS) expect([line, await json(line, init)]).toEqual([line, expected])
})

test('keeps the parts of a body apart', async () => {
  const part = (range, text) =>
    entry('GET /a', { text }, { status: 206, headers: { 'content-range': `bytes ${range}/4` } })
  const { run, read } = cliIn({ 'site.har': har(part('0-1', 'ab'), part('2-3', 'cd')) })
  await run('convert site.har -o out.yml')
  expect(await (await load(read('out.yml'))).text('GET /a', { headers: { range: 'bytes=2-3' } })).toBe('cd')
})

test("writes none of a Postman collection's secrets, and warns of an example that only a secret sets apart", async () => {
  const login = (code, password) =>
    example('', 'POST http://api.test/login', code, '1', { body: { mode: 'raw', raw: JSON.stringify({ password }) } })
  const { run, read } = cliIn({
    'a.json': JSON.stringify({
      info: {},
      auth: { type: 'bearer', bearer: [{ key: 'token', value: 'hush-of-bearer' }] },
      variable: [
        { key: 'apiKey', value: 'hush-of-key' },
        { key: 'door', type: 'secret', value: 'hush-of-door' },
      ],
      item: [
        saved(example('', 'GET http://api.test/hook/{{apiKey}}', 200, '["{{door}}","hush-of-bearer"]')),
        saved(login(200, 'hush-right'), login(401, 'hush-wrong')),
      ],
    }),
  })
  expect((await run('convert a.json -o out.yml')).stderr).toContain('only a header chooses it')
  expect(read('out.yml')).not.toContain('hush')
  const { send } = await load(read('out.yml'))
  expect((await send('GET /hook/any')).status).toBe(200)
  expect((await send('POST /login', { headers: { 'x-mock-response-code': '401' } })).status).toBe(401)
})
