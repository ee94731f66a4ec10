import { describe, expect, test } from 'vitest'
import { answer, pipeline, say, set, show, showJson } from './pipeline'

describe('types', () => {
  test.each([
    ['STRING', '007', '"007"'],
    ['NUMBER', '9223372036854775807', '9223372036854775807'],
    ['DECIMAL', '2', '2.0'],
    ['LIST_OF_STRING', 'b,a,b', '["b","a","b"]'],
    ['LIST_OF_NUMBER', '2,01,2', '[2,1,2]'],
    ['LIST_OF_DECIMAL', '2,1.50', '[2.0,1.5]'],
    ['SET_OF_STRING', 'b,a,b', '["b","a"]'],
    ['SET_OF_NUMBER', '2,1,02', '[2,1]'],
    ['SET_OF_DECIMAL', '2,2.0,1', '[2.0,1.0]'],
    ['LIST_OF_STRING', ',a,,b,,', '["","a","","b"]'],
    ['LIST_OF_STRING', '', '[""]'],
    ['LIST_OF_STRING', ',', '[]'],
    ['LIST_OF_NUMBER', '', '[]'],
    ['LIST_OF_NUMBER', '1,,2', '[1,2]'],
  ])('%s reads "%s" as %s', async (type, value, json) => {
    expect(await answer([set('x', value, { type }), showJson('x')])).toBe(json)
  })

  test.each([
    ['DECIMAL', '2.5', 'NUMBER', '3'],
    ['LIST_OF_NUMBER', '1,2', 'NUMBER', '3'],
    ['LIST_OF_DECIMAL', '1,2', 'DECIMAL', '3.0'],
    ['NUMBER', '4', 'LIST_OF_DECIMAL', '4.0'],
  ])('%s %s converts to %s', async (from, value, type, text) => {
    const steps = [set('x', value, { type: from }), set('y', undefined, { source: 'x', type }), show('y')]
    expect(await answer(steps)).toBe(text)
  })

  test.each(['1.5', '9223372036854775808', ''])('"%s" is no NUMBER', async (value) => {
    await expect(answer([set('x', value, { type: 'NUMBER' })])).rejects.toThrow('is not a NUMBER')
  })
})

describe.each([
  ['STRING', 'abab', 'b', { REPLACE: 'b', LEAVE: 'abab', CONCAT: 'ababb', REMOVE: 'aa' }],
  ['NUMBER', '5', '2', { REPLACE: '2', LEAVE: '5', CONCAT: '7', REMOVE: '3' }],
  ['DECIMAL', '5', '2', { REPLACE: '2.0', LEAVE: '5.0', CONCAT: '7.0', REMOVE: '3.0' }],
  ['LIST_OF_STRING', 'a,b,a', 'a,c', { REPLACE: 'a,c', LEAVE: 'a,b,a', CONCAT: 'a,b,a,a,c', REMOVE: 'b' }],
  ['SET_OF_NUMBER', '1,2', '1,3', { REPLACE: '1,3', LEAVE: '1,2', CONCAT: '1,2,3', REMOVE: '2' }],
])('merging text into a %s', (type, old, value, results) => {
  test.each(Object.entries(results))('%s gives %s', async (merge, text) => {
    expect(await answer([set('x', old, { type }), set('x', value, { merge }), show('x')])).toBe(text)
  })
})

test('value and file are the fallback of source', async () => {
  expect(await answer([show('x', { file: 'classpath:/a.txt' })], { 'a.txt': 'file' })).toBe('file')
  expect(await answer([set('x', 'set'), show('x', { value: 'fallback' })])).toBe('set')
  await expect(answer([show('x')])).rejects.toThrow('"x" is missing')
})

describe('a value that is not there', () => {
  const path = { 'json-path-processor': { 'json-path': '$.b' } }
  const query = { 'query-param-processor': { key: 'b' } }
  const substitute = { 'substitute-processor': { token: 'l', replacement: 'x' } }

  test.each([
    ['a source', set('x', undefined, { source: 'nope', optional: true })],
    ['a JSONPath', { 'json-parameter': { name: 'x', value: '{}', 'json-path': '$.b', optional: true } }],
    ['a JSON null', { 'json-parameter': { name: 'x', value: '{"b":null}', 'json-path': '$.b', optional: true } }],
    ['an XPath', { 'xml-parameter': { name: 'x', value: '<a/>', xpath: '/b', optional: true } }],
    ['a json-path-processor', set('x', '{}', { processors: [path, substitute], optional: true })],
    ['a query-param-processor', set('x', 'a=1', { processors: [query, substitute], optional: true })],
  ])('skips an optional step: %s', async (_, step) => {
    expect(await answer([step, show('x', { value: 'skipped' })])).toBe('skipped')
  })

  test('fails a step that needs it', async () => {
    await expect(answer([set('x', '{}', { processor: path })])).rejects.toThrow('finds nothing')
    await expect(answer([say('{}', { processor: path })])).rejects.toThrow('finds nothing')
  })

  test('may have a default in a template', async () => {
    const template = { 'freemarker-processor': { value: '${value!"none"}' } }
    expect(await answer([say('{}', { processors: [path, template] })])).toBe('none')
  })

  test.each([
    ['STRING', '""'],
    ['LIST_OF_STRING', '[]'],
  ])('is an empty %s after an XPath', async (type, json) => {
    const step = { 'xml-parameter': { name: 'x', value: '<a/>', xpath: '/b', type } }
    expect(await answer([step, showJson('x')])).toBe(json)
  })
})

test('generators follow the seed', async () => {
  const generate = async (generator: unknown, seed = 1) => {
    const { text } = await pipeline([{ 'generate-parameter': { name: 'x', generator } }, show('x')], {}, { seed })
    return Promise.all(Array.from({ length: 30 }, () => text('GET /')))
  }
  expect(new Set(await generate({ 'number-generator': { max: 3 } }))).toEqual(new Set(['0', '1', '2']))
  expect((await generate('number-generator')).join()).toMatch(/-\d{17}/)
  const ids = await generate('uuid-generator')
  expect(ids[0]).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/)
  expect(await generate('UUID')).toEqual(ids)
  expect(await generate('UUID', 2)).not.toEqual(ids)
})

test.each([
  ['freemarker-builder', '${first_name} ${request_metadata.method}'],
  ['velocity-builder', '$first_name $request_metadata.method'],
  ['handlebars-builder', '{{first_name}} {{request_metadata.method}}'],
])('%s sees parameters and other contexts', async (kind, value) => {
  const build = { 'build-parameter': { name: 'x', builder: { kind, value, 'all-contexts': true } } }
  expect(await answer([set('first-name', 'Jo'), build, show('x')])).toBe('Jo GET')
})
