import fs from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { load } from '../../support/project'
import { answer, ask, pipeline, say, set, show } from './pipeline'

test.each([
  ['STRING', 'abc', { equals: 'abc' }, { equals: 'ab' }],
  ['NUMBER', '7', { equals: '007' }, { equals: '8' }],
  ['SET_OF_STRING', 'a,b', { equals: 'b,a' }, { equals: 'a' }],
  ['LIST_OF_STRING', 'a,b', { equals: 'a,b' }, { equals: 'b,a' }],
  ['STRING', 'b', { 'equals-param': 'other' }, { 'equals-param': 'nope' }],
  ['STRING', 'abc', { contains: 'bc' }, { contains: 'd' }],
  ['NUMBER', '10', { contains: '9' }, { contains: '11' }],
  ['LIST_OF_STRING', 'ab,c', { contains: 'c,ab' }, { contains: 'a' }],
  ['STRING', 'abc', { 'contains-param': 'other' }, { 'contains-param': 'nope' }],
  ['STRING', '', { exists: true }, { exists: false }],
  ['STRING', 'a12b', { matches: '\\d+' }, { matches: '^\\d+' }],
  ['STRING', '{"a":1}', { 'contains-json-path': '$.a' }, { 'contains-json-path': '$.b' }],
  ['STRING', '<a xmlns="u"/>', { 'contains-xpath': '/n:a', namespaces: { n: 'u' } }, { 'contains-xpath': '/a' }],
  ['STRING', 'a', { behaviour: 'equals', value: 'a' }, { equals: 'a', expectation: false }],
])('%s %s passes %j and fails %j', async (type, value, passing, failing) => {
  const run = (condition: object) => answer([set('x', value, { type }), set('other', 'b'), ask(condition)])
  expect(await run({ source: 'x', ...passing })).toBe('yes')
  expect(await run({ source: 'x', ...failing })).toBe('no')
  expect(await run({ source: 'missing', ...passing })).toBe('no')
})

test.each([
  ['first-match', ['c', 'a'], 'c'],
  ['first-match-onwards', ['b', 'a'], 'bc'],
  ['first-match-onwards', [], 'bc'],
  ['all-matches', ['c', 'a'], 'ca'],
  ['all-matches', [], 'b'],
])('%s with the passing rules %j runs %s', async (behaviour, passing, ran) => {
  const steps = ['a', 'b', 'c'].map((id) => set('ran', id, { id, merge: 'CONCAT' }))
  const rules = passing.map((step) => ({ step, conditions: [{ source: 'nope', exists: false }] }))
  expect(await answer([{ decision: { steps, rules, behaviour, 'default-step': 'b' } }, show('ran')])).toBe(ran)
})

test('a decision that can take no step fails', async () => {
  await expect(answer([{ decision: { steps: [say('a')] } }])).rejects.toThrow('No rule passed')
})

test.each([
  [false, 'pst'],
  [true, '---'],
  ['with-parameters', 'p--'],
  ['with-session', '-s-'],
  ['with-parameters-and-session', 'ps-'],
])('isolate: %s sees %s', async (isolate, seen) => {
  const sources = ['p', 'session:s', 'third:t']
  const gather = sources.map((source) => set('seen:all', '-', { source, merge: 'CONCAT' }))
  const steps = [
    { 'identify-session': { value: 'one' } },
    ...sources.map((name) => set(name, name.at(-1))),
    { sequence: { isolate, steps: [...gather, show('seen:all')] } },
  ]
  expect(await answer(steps)).toBe(seen)
})

test('sequence-ref crosses syntaxes, and refuses a cycle', async () => {
  const files = {
    'parts/a.xml': '<sequence><create-parameter name="x" value="xml"/><sequence-ref file="b.json"/></sequence>',
    'parts/b.json': '{ "kind": "create-response", "source": "x" }',
  }
  expect(await answer([{ 'sequence-ref': { file: 'classpath:/parts/a.xml' } }], files)).toBe('xml')
  await expect(answer([{ 'sequence-ref': { file: 'config.yml' } }])).rejects.toThrow('bring each other in')
})

test('the first response wins, and without one the request is unmatched', async () => {
  expect(await answer([say('first'), say('second')])).toBe('first')
  expect(await answer([set('x', '1')])).toBeUndefined()
})

test('steps in a mapping see path parameters, and may leave the request to later mappings', async () => {
  const { text } = await load(`mapping:
  - { request: 'GET /users/:id', steps: [create-response: { source: 'path-params:id' }] }
  - { request: GET /other, steps: [create-parameter: { name: x, value: 1 }] }
  - { request: GET /other, response: { body: later } }`)
  expect([await text('GET /users/7'), await text('GET /other')]).toEqual(['7', 'later'])
})

test('record-message writes sorted JSON to a new file each time, named for the step', async () => {
  const record = { 'record-message': { id: 'audit', folder: 'log' } }
  const { send, root } = await pipeline([set('b', '1,2', { type: 'LIST_OF_NUMBER' }), set('a', '"\n'), record])
  await Promise.all([send('GET /'), send('GET /')])
  const names = fs.readdirSync(`${root}/log`)
  expect(names).toEqual(Array(2).fill(expect.stringMatching(/^\d+.*\.audit\.json$/)))
  expect(fs.readFileSync(`${root}/log/${names[0]}`, 'utf8')).toContain('{"parameters":{"a":"\\"\\n","b":[1,2]},')
})

test('record-message prints without a folder', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  await answer(['record-message'])
  expect(JSON.parse(log.mock.calls[0][0])['request-metadata'].method).toBe('GET')
})
