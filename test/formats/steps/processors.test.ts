import { expect, test } from 'vitest'
import { answer, say, set, show } from './pipeline'

const bracket = { 'freemarker-processor': { value: '<${value}>' } }

test.each([
  ['freemarker-processor', { value: '${value?upper_case}' }, 'a', 'A'],
  ['velocity-processor', { value: '[$value]' }, 'a', '[a]'],
  ['handlebars-processor', { value: '[{{value}}]' }, 'a', '[a]'],
  ['extract-processor', { format: '/{0}/{1}', index: 1 }, '/users/7', '7'],
  ['substitute-processor', { token: '(\\d)', replacement: '<$1>' }, 'a1b2', 'a<1>b<2>'],
  ['json-path-processor', { 'json-path': '$.a[*].b' }, '{"a":[{"b":1},{"b":{"c":2}}]}', '1,{"c":2}'],
  ['xpath-processor', { xpath: '//n:b', namespaces: 'n=urn:x' }, '<a xmlns="urn:x"><b>1</b><b>2</b></a>', '1,2'],
  ['xpath-processor', { xpath: 'local-name(/*)' }, '<a/>', 'a'],
  ['json-print-processor', {}, 'a"b', '"a\\"b"'],
  ['query-param-processor', { key: 'a' }, 'a=%20&ba=2&a=3', '%20,3'],
  ['list-processor', { processor: bracket }, 'a,b', '<a,b>'],
])('%s %j turns the text %s into %s', async (kind, settings, input, output) => {
  expect(await answer([say(input, { processor: { kind, ...settings } })])).toBe(output)
})

const onList = (processor: object) =>
  answer([set('list', 'a,,b,a', { type: 'LIST_OF_STRING' }), set('i', '2'), set('v', 'z'), show('list', { processor })])

test.each([
  ['at-index-processor', { source: 'i' }, 'b'],
  ['index-processor', { value: 0 }, 'a'],
  ['remove-at-index-processor', { value: 1 }, 'a,b,a'],
  ['set-at-index-processor', { 'index-source': 'i', 'value-source': 'v' }, 'a,,z,a'],
  ['index-of-processor', { value: 'a' }, '0'],
  ['index-of-processor', { value: 'a', last: true }, '3'],
  ['index-of-processor', { source: 'v' }, '-1'],
  ['size-processor', {}, '4'],
  ['size-processor', { 'as-index': true }, '3'],
  ['list-processor', { processors: [bracket, bracket] }, '<<a>>,<<>>,<<b>>,<<a>>'],
])('%s %j turns a list into %s', async (kind, settings, output) => {
  expect(await onList({ kind, ...settings })).toBe(output)
})

test('an index outside the list fails', async () => {
  await expect(onList({ 'at-index-processor': { value: 4 } })).rejects.toThrow('4 is outside a list of 4')
})

test('names with commas between them run in order', async () => {
  expect(await answer([say('a,b', { processors: 'size-processor, json-print-processor' })])).toBe('2')
})
