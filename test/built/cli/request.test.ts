import { expect, test } from 'vitest'
import { cliIn } from './cli'

const FILES = {
  'body.txt': 'from a file',
  'mocks.yml': `baseUrl: https://api.test
mapping:
  - request: { method: POST, path: /echo, headers: { x-key: open } }
    response: { status: 201, headers: { x-seen: yes }, body: '{{body}}' }
  - request: GET /steps
    steps:
      - create-parameter: { id: greet, name: word, value: hi }
      - create-response: { source: word }
  - { request: GET /down, response: { fault: hang } }`,
}
const run = (line, ...more) => cliIn(FILES).run(['request', 'mocks.yml', ...line.split(' '), ...more], 'piped')

test('prints the body alone on stdout, and the line on stderr', async () => {
  expect(await run('post /echo -d a=1 -d b=2', '-H', 'X-Key: open')).toMatchObject({
    code: 0,
    stdout: 'a=1&b=2',
    stderr: expect.stringMatching(/201 from .*mocks\.yml:3/),
  })
})

test.each([
  ['@body.txt', 'from a file'],
  ['@-', 'piped'],
])('-i adds the head, and -d reads %s', async (data, body) => {
  const { stdout } = await run(`POST https://api.test/echo -H x-key:open -i -d ${data}`)
  expect(stdout).toMatch(new RegExp(`^HTTP/1.1 201 Created\n[^]*x-seen: yes\n[^]*\n${body}$`))
})

test('fails with the near miss', async () => {
  expect(await run('POST /echo -H x-key:shut')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/mocks\.yml:3[^]*shut/),
  })
  expect((await run('GET https://other.test/steps')).code).toBe(1)
})

test('--explain shows the checks and the steps', async () => {
  expect((await run('GET /steps --explain')).stderr).toMatchInlineSnapshot(`
    "mocks.yml:3  POST /echo
      ✗ method          expected POST, got GET
      ✗ path            expected /echo, got /steps
      ✗ headers.x-key   expected "open", got nothing
    mocks.yml:5  GET /steps
      ✓ method, path
      → mocks.yml:7  create-parameter "greet"
      → mocks.yml:8  create-response


    200 from mocks.yml:5  GET /steps
    "
  `)
})

test('tells of a fault without waiting for it', async () => {
  expect(await run('GET /down')).toMatchObject({ code: 0, stderr: expect.stringContaining('Left hanging') })
})

test('answers a GraphQL batch as handle does, and names the line of each operation', async () => {
  const mapping = (name) =>
    `- { request: { graphql: { operation: ${name} } }, response: { json: { data: ${name} } } }\n`
  const batch = JSON.stringify([{ query: 'query B { b }' }, { query: 'query A { a }' }])
  const cli = cliIn({ 'mocks.yml': mapping('A') + mapping('B') })
  expect(await cli.run(['request', 'mocks.yml', 'POST', '/graphql', '-d', batch])).toMatchObject({
    code: 0,
    stdout: '[{"data":"B"},{"data":"A"}]',
    stderr: expect.stringMatching(/200 from mocks\.yml:2.*\n200 from mocks\.yml:1/),
  })
})
