import fc from 'fast-check'
import { expect, test } from 'vitest'
import { startServer } from '../../support/server'
import { recording } from './record'

const PIECES = [
  '{{',
  '}}',
  '{{x}}',
  '<%',
  '%>',
  '.*',
  '(',
  '[a',
  '\\',
  '$',
  ':id',
  '*',
  '%',
  '%2F',
  '/',
  '+',
  '&',
  '=',
  '#',
  ' ',
  '\n',
  '\r\n',
  '\t',
  '"',
  "'",
  '- ',
  ': ',
  '<<',
  '007',
  '1.10',
  'null',
  'true',
  '~',
  'é',
  '😀',
  '\u2028',
  '\0',
  'a',
  '__proto__',
]
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''))
const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    text,
    fc.constantFrom(null, true, 0, -1.5, 1e21, 1e-7),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(text, tie('value'), { maxKeys: 3 }),
  ),
})).value
const typed = (type, content) => content.map((value) => ({ type, bytes: Buffer.from(value) }))
const body = fc.oneof(
  typed(
    'application/json',
    json.map((value) => JSON.stringify(value)),
  ),
  typed('application/json', text),
  typed('text/plain', text),
  typed(
    'text/html; charset=utf-8',
    text.map((piece) => piece.repeat(900)),
  ),
  typed(
    'application/x-www-form-urlencoded',
    fc.array(fc.tuple(text, text), { maxLength: 3 }).map((pairs) => String(new URLSearchParams(pairs))),
  ),
  typed('application/octet-stream', fc.uint8Array()),
)
const request = fc.record({
  path: text.map((path) => path.replaceAll('#', '')),
  query: fc.array(fc.tuple(text, text), { maxLength: 2 }),
  sent: fc.option(body, { freq: 2 }),
})
const answer = fc.record({ status: fc.constantFrom(200, 201, 404, 500), body })

test('a replay gives what the real server gave', async () => {
  let next
  const server = await startServer((_request, response) =>
    response.writeHead(next.status, { 'content-type': next.body.type }).end(next.body.bytes),
  )
  const play = async (send, requests, answers) => {
    const seen = []
    for (const [index, current] of answers.entries()) {
      next = current
      const { path, query, sent } = requests[index % requests.length]
      const init = sent ? { method: 'POST', body: sent.bytes, headers: { 'content-type': sent.type } } : {}
      const response = await send(`${server.url}/${path}?${new URLSearchParams(query)}`, init)
      seen.push([
        response?.status,
        response && comparable(current.body.type, Buffer.from(await response.arrayBuffer())),
      ])
    }
    return seen
  }
  await fc.assert(
    fc.asyncProperty(
      fc.array(request, { minLength: 1, maxLength: 3 }),
      fc.array(answer, { minLength: 1, maxLength: 5 }),
      fc.constantFrom('recorded.yml', 'recorded.json'),
      async (requests, answers, name) => {
        const { open } = recording(undefined, { name })
        const real = answers.map(({ status, body: { type, bytes } }) => [status, comparable(type, bytes)])
        expect(await play(await open('1'), requests, answers)).toEqual(real)
        const calls = server.seen.length
        expect(await play(await open(), requests, answers)).toEqual(real)
        expect(server.seen).toHaveLength(calls)
      },
    ),
    { seed: 7, numRuns: 100 },
  )
}, 120_000)

function comparable(type, bytes) {
  try {
    return type === 'application/json' ? JSON.parse(String(bytes)) : bytes.toString('latin1')
  } catch {
    return bytes.toString('latin1')
  }
}
