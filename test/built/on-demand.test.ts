import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'

const codeLoadedFor = (source: object) =>
  execFileSync(
    process.execPath,
    [
      '-e',
      `
    require('mockweave').setupMockServer(${JSON.stringify(source)})
    for (const file of Object.keys(require.cache)) console.log(fs.readFileSync(file, 'utf8'))`,
    ],
    { encoding: 'utf8', maxBuffer: 1e8 },
  )

test.for([
  [{ socket: '/a' }, /Conversation = class/],
  [{ response: { chunks: [] } }, /function timedStream/],
  [{ resource: '/a' }, /ListCollection = class/],
  [{ auth: { issuer: 'https://id.test' } }, /CompactSign = class/],
  [{ collections: { a: [] }, mapping: [{ request: '/a', add: { a: {} } }] }, /function compileAdd/],
] as const)('the code for %j is loaded only for it', ([source, mark]) => {
  expect(codeLoadedFor(source)).toMatch(mark)
  expect(codeLoadedFor({ request: 'GET /a' })).not.toMatch(new RegExp(`${mark.source}|Sec-WebSocket-Accept`))
})

test('a resource without users loads no code for tokens', () => {
  expect(codeLoadedFor({ resource: '/a' })).not.toMatch(/CompactSign|Authority = class/)
})
