import { expect, test } from 'vitest'
import { collection, example, PET_ANSWERS, PETS, saved } from '../support/postman'
import { load } from '../support/project'

test.each([
  ...PET_ANSWERS,
  ['GET /v1/pets', { headers: { 'x-mock-response-code': '503' } }, 'down'],
  ['GET /v1/pets/mine', { headers: { 'x-mock-response-code': '404' } }, 'gone'],
  ['GET /v1/pets', { headers: { 'x-mock-response-code': '418' } }, undefined],
])('%s with %j answers %s', async (line, init, expected) => {
  expect(await (await load({ 'pets.json': PETS })).json(line, init)).toBe(expected)
})

test.each([
  ['a BOM and CRLF', `\ufeff${PETS.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${PETS}`, 'utf16le')],
  ['Windows-1252', Buffer.from(PETS, 'latin1')],
  ["the wrapper of Postman's API", `{"collection":${PETS}}`],
])('a file with %s reads like a clean one', async (_, content) => {
  expect(await (await load({ 'pets.json': content })).json('GET /v1/pets/1')).toBe('Zoë')
})

test('an example of version 2.0 may have no request of its own, and headers as text', async () => {
  const response = [{ code: 202, status: 'Taken', header: 'X-A: 1\nContent-Length: 99', body: 'text' }]
  const { send } = await load({ 'a.json': collection([{ request: { url: 'api.test/a', method: 'PUT' }, response }]) })
  const answer = await send('PUT /a')
  expect([answer.status, answer.statusText, [...answer.headers], await answer.text()]).toEqual([
    202,
    'Taken',
    [['x-a', '1']],
    'text',
  ])
})

test('a host without a value stands for any origin, or for the baseUrl of the file that includes the collection', async () => {
  const files = {
    'a.json': collection([saved(example('', 'GET stale', 200, '1', { url: { host: ['{{url}}'], path: ['a'] } }))], {
      url: '',
    }),
    'mocks.yml': 'baseUrl: /v2\ninclude: a.json',
  }
  const [alone, included] = [await load(files), await load(files, { entry: 'mocks.yml' })]
  expect([
    await alone.json('GET https://any.test/a'),
    await included.json('GET /v2/a'),
    await included.json('GET /a'),
  ]).toEqual([1, 1, undefined])
})

test("a variable in the path has the request's value in the body, as one value", async () => {
  const { json } = await load({
    'a.json': collection([saved(example('', 'GET {{url}}/a/{{id}}', 200, '{"a":"x{{id}}","b":{{id}}}'))]),
  })
  expect([await json('GET /a/7'), await json(`GET /a/${encodeURIComponent('1,"c":"')}`)]).toEqual([
    { a: 'x7', b: 7 },
    { a: 'x1,"c":"', b: '1,"c":"' },
  ])
})

test('a variable in a part of the host does not open the rest of it', async () => {
  const { json } = await load({
    'a.json': collection([saved(example('', 'GET https://{{tenant}}.shop.test/a', 200, '1'))]),
  })
  expect([await json('GET https://a.shop.test/a'), await json('GET https://other.test/a')]).toEqual([1, undefined])
})

test('a plus in a listed query is a space', async () => {
  const search = (value) => example('', 'GET {{url}}/a', 200, `"${value}"`, { url: { query: [{ key: 'q', value }] } })
  const { json } = await load({ 'a.json': collection([saved(search('cat'), search('c+d'))]) })
  expect(await json('GET /a?q=c+d')).toBe('c+d')
})
