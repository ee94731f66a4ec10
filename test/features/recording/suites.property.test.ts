import fc from 'fast-check'
import { expect, test } from 'vitest'
import { startServer } from '../../support/server'
import { recording } from './record'

/** A service with logins and a list that changes. Every secret that it sees or makes goes into `planted`. */
async function startService(planted) {
  const [users, items] = [new Map(), []]
  const plant = (prefix) => (
    planted.push(`${prefix}${planted.length}x${Math.random().toString(36).slice(2, 12)}Q7`),
    planted.at(-1)
  )
  const { url, seen, stop } = await startServer(({ url: target, method, headers }, response, body) => {
    const reply = (status, content, more = {}) =>
      response
        .writeHead(status, { 'content-type': 'application/json', ...more })
        .end(typeof content === 'string' ? content : JSON.stringify(content))
    const token = headers.authorization?.slice('Bearer '.length)
    const path = target.split('?')[0]
    if (path === '/login' || path === '/session') {
      const made = plant('t')
      users.set(made, JSON.parse(body).user)
      // The second hides its token under a harmless name, until that is used.
      if (path === '/session') return reply(200, { handle: made })
      return reply(200, { access_token: made }, { 'set-cookie': `sid=${plant('c')}; HttpOnly` })
    }
    if (path === '/me')
      return users.has(token) ? reply(200, { user: users.get(token), seen: `by ${token}` }) : reply(401, {})
    if (path === '/feed')
      return reply(200, `{"n":${items.length}}\n{"token":"${plant('f')}"}\n`, {
        'content-type': 'application/x-ndjson',
      })
    if (method === 'POST') return reply(201, { count: items.push(JSON.parse(body).name), id: JSON.parse(body).id })
    if (method === 'DELETE') return reply(200, { gone: items.pop() ?? null })
    const etag = `"${items.join()}"`
    if (headers['if-none-match'] === etag) return response.writeHead(304).end()
    if (headers.accept === 'text/csv') return reply(200, items.join('\n'), { 'content-type': 'text/csv' })
    return reply(200, { items, nextPageToken: '', link: `https://cdn.test/a?sig=${plant('s')}` }, { etag })
  })
  return { url, seen, stop, plant }
}

/** What a test would assert on: all but the secrets. */
async function run(steps, send, { url, plant }) {
  const results = []
  let [token, etag] = []
  const ask = async (path, { json, ...init } = {}) => {
    const headers = {
      'x-request-id': crypto.randomUUID(),
      ...(token && { authorization: `Bearer ${token}` }),
      ...init.headers,
    }
    const response = await send(url + path, {
      method: json ? 'POST' : 'GET',
      body: JSON.stringify(json),
      ...init,
      headers,
    })
    results.push(response?.status)
    etag = response?.headers.get('etag') ?? etag
    return (await response?.text()) ?? '{}'
  }
  const actions = {
    login: async (user) =>
      void (token = JSON.parse(await ask('/login', { json: { user, password: plant('p') } })).access_token),
    session: async (user) => {
      token = JSON.parse(await ask('/session', { json: { user } })).handle
      return actions.me()
    },
    logout: () => void (token = undefined),
    me: async () => (await ask('/me')).replace(token, 'mine'),
    list: async () => (await ask(`/items?api_key=${plant('k')}&t=${Math.random()}`)).replace(/sig=[^"]+/, ''),
    revalidate: async () =>
      (await ask('/items', { headers: { 'if-none-match': etag ?? '""' } })).replace(/sig=[^"]+/, ''),
    csv: () => ask('/items', { headers: { accept: 'text/csv' } }),
    add: async (name, id = crypto.randomUUID()) => (await ask('/items', { json: { name, id } })).replace(id, 'mine'),
    remove: () => ask('/items', { method: 'DELETE' }),
    feed: async () => (await ask('/feed')).split('\n')[0],
  }
  for (const [action, name] of steps) results.push(await actions[action](name))
  return results
}

const action = fc.constantFrom('login', 'session', 'logout', 'me', 'list', 'revalidate', 'csv', 'add', 'remove', 'feed')
const steps = fc.array(fc.tuple(action, fc.constantFrom('ada', 'bob')), { minLength: 1, maxLength: 7, size: 'max' })
const suite = fc.array(fc.record({ steps, isInNewFile: fc.boolean() }), { minLength: 2, maxLength: 5, size: 'max' })

test('a suite gets at replay, whole or one test alone, what it got while recording, and no secret is written', async () => {
  await fc.assert(
    fc.asyncProperty(suite, fc.constantFrom('recorded.yml', 'recorded.json'), async (tests, name) => {
      const planted = []
      const service = await startService(planted)
      const { open, readAll } = recording(undefined, { name, ignore: ['t', 'id'] })
      const play = async (variable, chosen) => {
        const results = []
        let send
        for (const one of chosen) {
          if (!send || one.isInNewFile) send = await open(variable)
          send.begin(`test ${tests.indexOf(one)}`)
          results.push(await run(one.steps, send, service))
        }
        return results
      }
      const recorded = await play('1', tests)
      await service.stop()
      const written = readAll()
      expect(planted.filter((secret) => written.includes(secret))).toEqual([])
      expect(await play('', tests)).toEqual(recorded)
      for (const [index, one] of tests.entries()) expect(await play('', [one])).toEqual([recorded[index]])
    }),
    { seed: 11, numRuns: 60 },
  )
}, 120_000)
