import { http, HttpResponse } from 'mockweave'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { load, loadError } from '../../support/project'

const GAMES = `
mapping:
  - resource: /games
    data: [{ id: 1, title: Go, on: { day: 1, hour: 9 } }, { id: 2, title: Chess }]
scenarios:
  empty: { collections: { games: [] } }
  other: { collections: { games: [{ id: 7 }] } }
  slow: { delay: 1ms }
`
const idsOf = (items) => items.map(({ id }) => id)

describe('mocks.collection', () => {
  test('shares its items with the resource and with handlers', async () => {
    const { mocks, json, send } = await load(GAMES)
    const games = mocks.collection('games')
    mocks.use(http.get('*/count', () => HttpResponse.json(games.all().length)))
    expect(games.add({ title: 'Skat', at: new Date(0) })).toEqual({
      id: 3,
      title: 'Skat',
      at: '1970-01-01T00:00:00.000Z',
    })
    expect(games.update('1', { title: null, on: undefined })).toStrictEqual({ id: 1, title: null })
    expect(games.remove(2)).toEqual({ id: 2, title: 'Chess' })
    await send('POST /games', { json: { title: 'Risk' } })
    expect([idsOf(await json('GET /games')), games.get(4), games.get(2)]).toEqual([
      [1, 3, 4],
      { id: 4, title: 'Risk' },
      undefined,
    ])
    games.clear()
    expect([await json('GET /games'), await json('GET /count'), games.add({}).id]).toEqual([[], 0, 1])
  })

  test.each([
    [{ title: 'Go' }, [1]],
    [{ id: '2' }, [2]],
    [{ on: { day: 1 } }, [1]],
    [{ on: undefined }, [2]],
    [{ title: undefined }, []],
    [({ id }) => id > 1, [2]],
  ])('all(%o)', async (where, ids) => {
    expect(idsOf((await load(GAMES)).mocks.collection('games').all(where))).toEqual(ids)
  })

  test('gives and takes copies', async () => {
    const games = (await load(GAMES)).mocks.collection('games')
    const given = { id: 3, tags: ['a'] }
    games.add(given).tags.push('b')
    given.tags.push('c')
    games.get(1).on.day = games.all()[0].on.hour = 0
    expect([games.get(3).tags, games.get(1).on]).toEqual([['a'], { day: 1, hour: 9 }])
  })

  test('follows a reset, isolate and an override', async () => {
    const { mocks } = await load(GAMES)
    const games = mocks.collection('games')
    games.clear()
    const inside = (id) => mocks.isolate(async () => (games.add({ id }), await Promise.resolve(), idsOf(games.all())))
    expect([await Promise.all([inside(8), inside(9)]), games.all()]).toEqual([
      [
        [1, 2, 8],
        [1, 2, 9],
      ],
      [],
    ])
    mocks.use({ resource: '/games', data: [{ id: 5 }] })
    expect(idsOf(games.all())).toEqual([5])
    mocks.reset()
    expect(idsOf(games.all())).toEqual([1, 2])
  })

  test.each([
    [(_, mocks) => mocks.collection('game'), 'Unknown collection "game". Did you mean "games"?'],
    [(games) => games.add({ id: 1 }), 'An item already has the id 1'],
    [(games) => games.add([{}]), 'add takes an object'],
    [(games) => games.add({}, {}), 'more arguments'],
    [(games) => games.add({ tags: new Set() }), 'cannot hold a value of the type Set'],
    [(games) => games.update(9, {}), 'No item of games has the id 9'],
    [(games) => games.update(1, { id: 2 }), 'cannot change the id'],
    [(games) => games.remove(9), 'No item of games has the id 9'],
    [(games) => games.get({ id: 1 }), 'a string or a number, not an object'],
    [(games) => games.clear({ id: 1 }), 'clear takes no conditions'],
  ])('refuses a slip: %#', async (slip, message) => {
    const { mocks } = await load(GAMES)
    expect(() => slip(mocks.collection('games'), mocks)).toThrow(message)
    expect(idsOf(mocks.collection('games').all())).toEqual([1, 2])
  })
})

describe('the key collections', () => {
  test("a scenario's items last while it is chosen", async () => {
    const { mocks, json } = await load(GAMES)
    const after = async (...names) => (mocks.scenario(...names), idsOf(await json('GET /games')))
    mocks.collection('games').add({})
    expect([await after('empty'), await after('other', 'empty'), await after('slow')]).toEqual([[], [7], [1, 2, 3]])
  })

  test('it holds for the option scenario after each reset, and in an override', async () => {
    const { mocks, json } = await load(GAMES, { scenario: 'other' })
    mocks.use({ collections: { games: [{ id: 8 }] } })
    expect(await json('GET /games')).toEqual([{ id: 8 }])
    mocks.reset()
    expect(await json('GET /games')).toEqual([{ id: 7 }])
  })

  test('resources share a collection by its name, and otherwise keep their own', async () => {
    const { json, send } = await load({
      'mocks.yml': `
collections:
  people: { data: people.json, key: login, hidden: pin }
mapping:
  - { resource: /admins, collection: people, where: { admin: true } }
  - resource: /people
  - { resource: /v1/notes, data: [{ id: 1 }] }
  - resource: /v2/notes`,
      'people.json': '[{ "login": "ada", "pin": 1 }]',
    })
    await send('POST /admins', { json: { login: 'bo', pin: 2 } })
    expect(await json('GET /people')).toEqual([{ login: 'ada' }, { login: 'bo', admin: true }])
    expect([await json('GET /admins/bo'), await json('GET /v2/notes')]).toEqual([{ login: 'bo', admin: true }, []])
  })

  test('a file of data in a folder is still no mock file', async () => {
    const files = {
      'm/a.yml': GAMES,
      'm/b.json': '{ "collections": [1] }',
      'm/c.json': '[{ "resources": { "cpu": 1 } }]',
    }
    expect(await (await load(files, { entry: 'm' })).json('GET /games')).toHaveLength(2)
  })
})

describe('the key add', () => {
  const SIGN_UP = `
collections:
  teams: []
  members: { data: [{ id: 1, email: a@b.test }], unique: email, hidden: password }
mapping:
  - request: POST /register
    add:
      teams: { name: '{{json.team}}' }
      members: { email: '{{json.email}}', password: '{{json.password}}', teamId: '{{added.teams.id}}' }
    response: { status: 201, json: '{{added.members}}' }
  - { request: POST /whole, add: { teams: '{{json}}' } }`

  test('adds in order, and adds nothing if one item is refused', async () => {
    const { mocks, send, json } = await load(SIGN_UP)
    expect((await send('POST /register', { json: { team: 'A', email: 'a@b.test' } })).status).toBe(409)
    expect(mocks.collection('teams').all()).toEqual([])
    const sent = { team: '{{json.password}}', email: 'c@d.test', password: 'secret' }
    expect(await json('POST /register', { json: sent })).toEqual({ id: 2, email: 'c@d.test', teamId: 1 })
    expect([mocks.collection('members').get(2).password, mocks.collection('teams').get(1).name]).toEqual([
      'secret',
      sent.team,
    ])
  })

  test('takes a whole body, if that is an object', async () => {
    const { mocks, send } = await load(SIGN_UP)
    expect([
      (await send('POST /whole', { json: [] })).status,
      (await send('POST /whole', { json: { a: 1 } })).status,
    ]).toEqual([400, 200])
    expect(mocks.collection('teams').all()).toEqual([{ id: 1, a: 1 }])
  })
})

describe("a file of json-server's", () => {
  const DATABASE = {
    'mocks.yml': '- resources: db.json',
    'db.json': JSON.stringify({
      $schema: 'x',
      posts: [{ id: '1' }, { id: '2' }],
      comments: [{ id: 4, postId: '2' }, { postId: '1' }],
      'to do': [],
      profile: { name: 'Ada', age: 36 },
      tags: ['a'],
    }),
  }

  test.each([
    ['GET /posts/2?_embed=comments', { id: '2', comments: [{ id: 4, postId: '2' }] }],
    ['GET /posts/1/comments', [{ id: 5, postId: '1' }]],
    ['GET /to%20do', []],
    ['GET /profile', { name: 'Ada', age: 36 }],
    ['GET /tags', ['a']],
    ['GET /$schema', undefined],
  ])('%s', async (line, expected) => {
    expect(await (await load(DATABASE)).json(line)).toEqual(expected)
  })

  test('keeps changes until the reset', async () => {
    const { mocks, json } = await load(DATABASE)
    await json('POST /posts/1/comments', { json: {} })
    await json('PATCH /profile', { json: { age: 37 } })
    expect([mocks.collection('comments').get(6), await json('GET /profile')]).toEqual([
      { id: 6, postId: '1' },
      { name: 'Ada', age: 37 },
    ])
    expect(await json('PUT /profile', { json: { a: 1 } })).toEqual({ a: 1 })
    mocks.reset()
    expect((await json('GET /profile')).age).toBe(36)
  })
})

describe('a live OpenAPI document', () => {
  const pet = {
    type: 'object',
    required: ['id', 'name'],
    properties: {
      id: { type: 'integer' },
      name: { type: 'string' },
      kind: { enum: ['cat', 'dog'] },
      chip: { type: 'string', writeOnly: true },
    },
  }
  const returns = (schema) => ({ responses: { 200: { description: '', content: { 'application/json': { schema } } } } })
  const FILES = {
    'mocks.yml': `
include: api.json
mapping: [{ resource: /visits, data: [{ id: 1, petId: 2 }], relations: { pet: pets } }]
scenarios: { empty: { collections: { pets: [] } } }`,
    'api.json': JSON.stringify({
      openapi: '3.0.3',
      info: { title: '', version: '' },
      paths: {
        '/pets': {
          get: returns({ type: 'array', items: pet }),
          post: { requestBody: { content: { 'application/json': { schema: {} } } }, ...returns(pet) },
        },
        '/pets/{id}': { get: returns(pet), delete: returns(pet) },
        '/pets/featured': { get: returns(pet) },
      },
    }),
  }
  const live = (files = FILES) => load(files, { openapi: { live: true } })

  test('has collections that tests, requests and relations share', async () => {
    const { mocks, json, send } = await live()
    const pets = mocks.collection('pets')
    expect(pets.all()).toEqual(await json('GET /pets'))
    expect((await json('GET /visits/1')).pet).toEqual(await json('GET /pets/2'))
    expect(pets.add({ name: 'Rex' })).toEqual({ id: 6, name: 'Rex' })
    pets.update(1, { kind: 'dog', name: 'Bo' })
    pets.remove(2)
    await send('DELETE /pets/3')
    await send('POST /pets', { json: { name: 'Mia' } })
    expect(await json('GET /pets')).toMatchObject([
      { name: 'Bo', kind: 'dog' },
      { id: 4 },
      { id: 5 },
      { name: 'Rex' },
      { name: 'Mia' },
    ])
    expect([idsOf(pets.all()), (await send('GET /pets/2')).status]).toEqual([[1, 4, 5, 6, 7], 404])
  })

  test('makes up no item once its items are given', async () => {
    const { mocks, json, send } = await live()
    mocks.scenario('empty')
    const statuses = await Promise.all(
      ['1', '99', 'featured'].map(async (key) => (await send(`GET /pets/${key}`)).status),
    )
    expect([await json('GET /pets'), statuses]).toEqual([[], [404, 404, 200]])
  })

  test('takes its first items from a file that includes it', async () => {
    const { mocks, json } = await live({
      ...FILES,
      'mocks.yml': 'include: api.json\ncollections: { pets: [{ id: 9, name: Rex }] }',
    })
    mocks.reset()
    expect(await json('GET /pets')).toEqual([{ id: 9, name: 'Rex' }])
  })

  test('keeps a writeOnly property out of a relation', async () => {
    const { mocks, json } = await live()
    mocks.collection('pets').update(2, { chip: 'secret' })
    expect(mocks.collection('pets').get(2).chip).toBe('secret')
    expect((await json('GET /visits/1')).pet).toEqual(await json('GET /pets/2'))
  })

  test('keeps its items if those of an override are refused', async () => {
    const { mocks } = await live()
    expect(() => mocks.use({ collections: { pets: [{ id: 1, name: 'Rex', kind: 'fish' }] } })).toThrow('does not allow')
    expect(mocks.collection('pets').all()).toHaveLength(5)
  })

  test('refuses an item that it could not answer with', async () => {
    const pets = (await live()).mocks.collection('pets')
    expect(() => pets.add({ name: 'Rex', kind: 'fish' })).toThrow('does not allow "fish" as the kind')
    expect(pets.all()).toHaveLength(5)
  })
})

describe("a resource's keys", () => {
  const CLUB = `
mapping:
  - resource: /clubs/:club/games
    data:
      - { id: 1, place: { club: 1 }, hostId: 1, pin: 7, made: old }
      - { id: 2, place: { club: 2 }, hostId: 9 }
      - { id: 3, hostId: [1, 9] }
    where: { place.club: '{{params.club}}' }
    defaults: { hostId: 1, made: '{{method}}' }
    relations: { host: members }
    hidden: pin
    item: { game: '{{item}}' }
    create: { status: 200 }
    delete: { json: { gone: '{{item.id}}' } }
  - resource: /members
    data: [{ id: 1, name: Ada, password: hunter2, keys: [{ secret: s, kind: a }] }, { id: 2, name: Bo, password: a }]
    hidden: [password, keys.secret]
    create: false
    read: { status: 203 }
  - { resource: /badges, data: [{ id: 1, memberId: 1 }] }
  - { resource: /all, collection: games, relations: { host: members } }
  - { resource: /asked, collection: games, where: { made: '{{query.made}}' } }`
  const ADA = { id: 1, name: 'Ada', keys: [{ kind: 'a' }] }

  test('where confines each operation', async () => {
    const { json, send } = await load(CLUB)
    expect(idsOf(await json('GET /clubs/1/games'))).toEqual([1])
    for (const method of ['GET', 'PUT', 'PATCH', 'DELETE'])
      expect((await send(`${method} /clubs/1/games/2`, method[0] === 'P' ? { json: {} } : {})).status).toBe(404)
    const { game } = await json('PATCH /clubs/1/games/1', { json: { place: { club: 2 } } })
    expect(game.place).toEqual({ club: 1 })
  })

  test('a value that the request lacks matches no item, and makes none', async () => {
    const { json, send } = await load(CLUB)
    expect([await json('GET /asked'), idsOf(await json('GET /asked?made=old'))]).toEqual([[], [1]])
    expect((await send('POST /asked', { json: {} })).status).toBe(400)
  })

  test('a new item gets the values of where and the defaults, and is answered in its envelope', async () => {
    const { send, mocks } = await load(CLUB)
    const response = await send('POST /clubs/2/games', {
      json: { place: { club: 1, room: 5 }, made: 'mine', host: {}, pin: 1 },
    })
    const stored = { id: 4, place: { club: 2, room: 5 }, made: 'mine', hostId: 1 }
    expect([response.status, await response.json()]).toEqual([200, { game: { ...stored, host: ADA } }])
    expect(mocks.collection('games').get(4)).toEqual({ ...stored, pin: 1 })
  })

  test('where holds for one of the values in a list, and an update leaves the stored value as it is', async () => {
    const { json } = await load(`
- { resource: /a, data: [{ id: 1, open: true, tags: [x, y] }], where: { open: '{{query.open}}', tags: y } }`)
    expect(await json('PATCH /a/1?open=true', { json: { n: 1 } })).toEqual({
      id: 1,
      open: true,
      tags: ['x', 'y'],
      n: 1,
    })
    expect((await json('PATCH /a/1?open=true', { json: { tags: ['y', 'z'] } })).tags).toEqual(['y', 'z'])
    expect((await json('PATCH /a/1?open=true', { json: { tags: [] } })).tags).toEqual(['y', 'z'])
  })

  test('a key with a dot that a client sends gets round neither where nor hidden', async () => {
    const { json, mocks } = await load(CLUB)
    await json('PATCH /clubs/1/games/1', { json: { 'place.club': 1, place: { club: 2 } } })
    expect(mocks.collection('games').get(1).place).toEqual({ club: 1 })
    expect(await json('PATCH /members/1', { json: { 'keys.secret': 'x' } })).toEqual(ADA)
  })

  test('a PUT keeps the hidden fields of the items in a list, wherever they now stand', async () => {
    const { send, mocks } = await load(CLUB)
    await send('PUT /members/1', { json: { keys: [{ kind: 'new' }, { kind: 'a' }] } })
    expect(mocks.collection('members').get(1).keys).toEqual([{ kind: 'new' }, { kind: 'a', secret: 's' }])
  })

  test('an override of a resource hides what the resource hid', async () => {
    const { json, mocks } = await load(CLUB)
    mocks.use({ resource: '/members', data: [{ id: 1, password: 'other' }] })
    expect((await json('GET /all/1')).host).toEqual({ id: 1 })
  })

  test('_embed finds a parent by its own key', async () => {
    const { json } = await load(`
- { resource: /users, key: login, data: [{ login: ada }] }
- { resource: /posts, data: [{ id: 1, userId: ada }] }`)
    expect((await json('GET /posts/1?_embed=user')).user).toEqual({ login: 'ada' })
  })

  test("the end of a scenario leaves a later override's items", async () => {
    const { json, mocks } = await load(
      'mapping: [{ resource: /a }]\nscenarios: { one: { collections: { a: [{ id: 1 }] } } }',
    )
    mocks.scenario('one')
    mocks.use({ collections: { a: [{ id: 9 }] } })
    mocks.scenario()
    expect(await json('GET /a')).toEqual([{ id: 9 }])
  })

  test('a new key passes over one that an item has as text', async () => {
    const { json } = await load("- { resource: /a, data: [{ id: 1 }, { id: '2' }] }")
    expect(await json('POST /a', { json: {} })).toEqual({ id: 3 })
  })

  test('where without a value is an error', async () => {
    expect(await loadError('- resource: /a\n  where:\n')).toMatch(/:2:3 +"where" has no value/)
  })

  test('a PUT keeps hidden fields and those with a default', async () => {
    const { send, mocks } = await load(CLUB)
    await send('PUT /clubs/1/games/1', { json: { title: 'Go' } })
    expect(mocks.collection('games').get(1)).toEqual({
      id: 1,
      title: 'Go',
      place: { club: 1 },
      hostId: 1,
      pin: 7,
      made: 'old',
    })
  })

  test('a relation is null where it leads nowhere, and a list for a list of ids', async () => {
    expect((await (await load(CLUB)).json('GET /all')).map(({ host }) => host)).toEqual([ADA, null, [ADA]])
  })

  test('operations have their own status and body, or are left out', async () => {
    const { send, json } = await load(CLUB)
    expect([await send('POST /members', { json: {} }), (await send('GET /members')).status]).toEqual([undefined, 203])
    expect(await json('DELETE /clubs/1/games/1')).toEqual({ gone: 1 })
  })

  test.each(['/members', '/members/1', '/badges?_embed=member', '/clubs/1/games', '/all'])(
    'GET %s shows nothing hidden',
    async (path) => {
      const text = await (await load(CLUB)).text(`GET ${path}`)
      expect(text).toContain('Ada')
      expect(text).not.toMatch(/password|secret|pin/)
    },
  )

  test.each([
    ['password=hunter2', []],
    ['password_like=^h', []],
    ['password_ne=hunter2', [1, 2]],
    ['keys.secret=s', []],
    ['q=hunter', []],
    ['sort=password', [1, 2]],
  ])('?%s learns nothing of a hidden field', async (query, ids) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    expect(idsOf(await (await load(CLUB)).json(`GET /members?${query}`))).toEqual(ids)
  })

  test.each([
    ['size=1&skip=1', [2]],
    ['page_size=2&page_number=2', [3]],
    ['starting_after=1&limit=1', [2]],
  ])('?%s pages, as it does for a live document', async (query, ids) => {
    expect(idsOf(await (await load(CLUB)).json(`GET /all?${query}`))).toEqual(ids)
  })
})

test.each([
  [
    'mapping:\n  - resource: /games\n  - resource: /a\n    relations: { host: game }',
    /:4:24 +Unknown collection "game"[^]*"games"/,
  ],
  ['mapping:\n  - request: POST /a\n    add: { members: {} }', /:3:12 +Unknown collection "members"/],
  ['mapping:\n  - { resource: /a, collection: b }', /:2:33 +Unknown collection "b"/],
  ['mapping: []\nscenarios:\n  empty: { collections: { games: [] } }', /:3:27 +Unknown collection "games"/],
  ['mapping: [{ resource: /a }]\nscenarios:\n  x: { collections: { a: [{ n: 1 }] } }', /:3:27 +This item has no "id"/],
  ['collections: { a: [] }\nmapping:\n  - { resource: /a, data: [] }', /:3:21 +The collection "a" is declared already/],
  ['collections: { a: [] }\nmapping:\n  - { resource: /a, key: b }', /:3:21 +"key" belongs where/],
  ['- { resource: /a, where: { b: { c: 1 } } }', /:1:31 +"where" takes plain values/],
  ['- { resource: /a, create: { staus: 200 } }', /:1:29 +Unknown key "staus"/],
  ['- { resource: /a, delete: no }', /"delete" must be false, or a map/],
  ['- { resource: /a, defaults: [1] }', /"defaults" must be a map/],
  ["- { resource: /a, defaults: { b: '{{user.id}}' } }", /:1:34 .*user/],
  ['- resources: none.json', /File not found: none.json/],
])('%s is a load error', async (file, message) => {
  expect(await loadError(file)).toMatch(message)
})
