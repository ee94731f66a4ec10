import { expect, test } from 'vitest'
import { load, loadError } from '../../support/project'

const echoing = (request: unknown) => JSON.stringify({ request, response: { json: '{{params}}' } })

test.for([
  ['/users/{id}', '/users/7', { id: '7' }, '/users/7/a'],
  ['/posts/:id.json', '/posts/a.b.json', { id: 'a.b' }, '/posts/7.xml'],
  ['/posts/:post-id.:format', '/posts/7.xml', { 'post-id': '7', format: 'xml' }, '/posts/7'],
  ['/items/:id:approve', '/items/7:approve', { id: '7' }, '/items/7:reject'],
  ['/items/{name}:cancel', '/items/a%20b:cancel', { name: 'a b' }, '/items/:cancel'],
  ['/People(:id)', "/People('ada')", { id: "'ada'" }, '/People'],
  ['/flights/:from-:to', '/flights/LHR-JFK', { from: 'LHR', to: 'JFK' }, '/flights/LHR'],
  ['/users/:id?', '/users', {}, '/users/7/a'],
  ['/users/:id?', '/users/7', { id: '7' }, '/user'],
  ['/:lang?/about', '/de/about', { lang: 'de' }, '/de/at/about'],
  ['/users/:id??tab=a', '/users?tab=a', {}, '/users'],
  ['/users/:id?tab=a', '/users/7?tab=a', { id: '7' }, '/users?tab=a'],
  ['/orgs/*/members', '/orgs/acme/members', {}, '/orgs/a/b/members'],
  ['/img/*.png', '/img/logo.png', {}, '/img/logo.jpg'],
  ['https://*.files.test/a', 'https://eu.west.files.test/a', {}, 'https://files.test.example/a'],
  ['http://localhost:*/a', 'http://localhost:4000/a', {}, 'http://other:4000/a'],
  ['*/users/:id', 'https://any.test/api/v1/users/7', { id: '7' }, '/users/7/posts'],
  ['*/users', '/users', {}, '/superusers'],
  ['*/files/*', '/v1/files/a/b', { rest: 'a/b' }, '/v1/file/a'],
  ['/items:batchGet', '/items:batchGet', {}, '/itemsOther'],
] as const)('%s takes %s', async ([path, fits, params, other]) => {
  // Among enough others to be indexed.
  const others = Array.from({ length: 9 }, (_, n) => echoing(`GET */other${n}`))
  const { json } = await load(`[${[...others, echoing(`GET ${path}`)]}]`)
  expect([await json(`GET ${fits}`), await json(`GET ${other}`)]).toEqual([params, undefined])
})

test('the named groups of uri are params', async () => {
  const { json } = await load(echoing({ uri: '/users/(?<id>\\d+)/(?<name>[^/]+)(?<none>x)?' }))
  expect(await json('GET /users/7/a%20b')).toEqual({ id: '7', name: 'a b' })
})

test('what a recording has left unescaped stays text', async () => {
  const { text } = await load('{ request: "GET /a/*/People(:id)", exact: true }')
  expect([await text('GET /a/*/People(:id)'), await text('GET /a/b/People(7)')]).toEqual(['', undefined])
})

test('optional segments have a limit', async () => {
  expect(await loadError(`request: GET ${'/:a?'.repeat(9)}`)).toMatch(/mocks.yml:1.*8 optional segments/)
})
