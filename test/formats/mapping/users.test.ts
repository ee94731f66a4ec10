import { createLocalJWKSet, decodeJwt, generateKeyPair, jwtVerify, SignJWT } from 'jose'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { load, loadError } from '../../support/project'

const club = (auth = '') => `
auth: { users: members, ${auth} }
mapping:
  - request: POST /session
    signIn: { email: '{{json.email}}', password: '{{json.password}}' }
    set: { latest: '{{user.id}}' }
    response: { json: { token: '{{token}}', me: '{{user}}' } }
  - { request: DELETE /session, signOut: true, response: { status: 204 } }
  - { request: GET /anyone, response: { json: { me: '{{user}}' } } }
  - { request: GET /me, user: true, responses: [{ json: '{{user.id}}' }, { json: again }], per: '{{user.id}}' }
  - { request: GET /chair, user: { roles: chair, password: { exists: true } } }
  - resource: /members
    data:
      - { id: 1, email: ada@club.test, password: one, club: a, roles: [chair, player], name: Ada }
      - { id: 2, email: bo@club.test, password: two, club: a, roles: [player] }
      - { id: 3, email: cy@club.test, password: null }
    hidden: [password]
  - resource: /games
    data: [{ id: 1, club: a, hostId: 2, memberId: 1 }, { id: 2, club: b, memberId: 1 }, { id: 3, memberId: 1 }]
    user: true
    where: { club: '{{user.club}}' }
    defaults: { hostId: '{{user.id}}' }
    update: { user: { id: '{{item.hostId}}' } }
    delete: { user: { roles: chair } }
  - { resource: /news, user: true, read: { user: false } }`

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } })
const ADA = { email: 'ada@club.test', password: 'one' }

async function open(auth?) {
  const loaded = await load(club(auth))
  const as = async (id) => (id === undefined ? {} : bearer(await loaded.mocks.signIn({ id })))
  const status = async (line, init) => (await loaded.send(line, init)).status
  return { ...loaded, as, status }
}

afterEach(() => void vi.useRealTimers())

describe('signIn', () => {
  test('issues a token for the user with those values', async () => {
    const { json, mocks } = await open()
    const { token, me } = await json('POST /session', { json: ADA })
    expect(me).toEqual({ id: 1, email: ADA.email, club: 'a', roles: ['chair', 'player'], name: 'Ada' })
    expect([decodeJwt(token).sub, await json('GET /anyone', bearer(token)), mocks.state]).toEqual([
      '1',
      { me },
      { latest: 1 },
    ])
    expect(await json('GET /anyone')).toEqual({ me: null })
  })

  test.each([
    { ...ADA, password: 'two' },
    { ...ADA, password: '.*' },
    { ...ADA, password: ['one'] },
    { ...ADA, password: '' },
    { email: ADA.email },
    { email: 'cy@club.test' },
    { email: 'cy@club.test', password: null },
    { email: 'cy@club.test', password: 'null' },
    {},
  ])('refuses %j, and sets no state', async (sent) => {
    const { status, mocks } = await open()
    expect([await status('POST /session', { json: sent }), mocks.state]).toEqual([401, {}])
  })

  test('signOut ends that sign-in alone', async () => {
    const { as, status } = await open()
    const [first, second] = [await as(1), await as(1)]
    expect([await status('DELETE /session', first), await status('DELETE /session', {})]).toEqual([204, 204])
    expect([await status('GET /me', first), await status('GET /me', second)]).toEqual([401, 200])
  })

  test('with a cookie, the answer sets it and signOut removes it', async () => {
    const { send, status } = await open('cookie: session')
    const [cookie] = (await send('POST /session', { json: ADA })).headers.getSetCookie()
    const init = { headers: { cookie: `other=1; ${cookie.split(';')[0]}` } }
    expect([cookie, await status('GET /me', init)]).toEqual([
      expect.stringMatching(/^session=ey.*; Path=\/; SameSite=Lax$/),
      200,
    ])
    expect((await send('DELETE /session', init)).headers.get('set-cookie')).toMatch(/^session=;.*Max-Age=0/)
    expect(await status('GET /me', init)).toBe(401)
  })

  test('a new user can be added and signed in at once', async () => {
    const { mocks, json } = await open()
    mocks.use({
      request: 'POST /register',
      add: { members: { email: '{{json.email}}' } },
      signIn: { id: '{{added.members.id}}' },
      response: ({ user, token }) => ({ json: { user, token } }),
    })
    const { user, token } = await json('POST /register', { json: { email: 'di@club.test' } })
    expect([user, await json('GET /me', bearer(token))]).toEqual([{ id: 4, email: 'di@club.test' }, 4])
  })

  test.each([
    [{ id: 9 }, 'No user has the values {"id":9}'],
    [{ id: undefined }, 'No user has'],
    [{}, 'No user has'],
    [2, 'signIn takes an object'],
  ])('mocks.signIn(%o) rejects', async (given, message) => {
    await expect((await open()).mocks.signIn(given)).rejects.toThrow(message)
  })
})

describe('user', () => {
  test.each([
    ['GET /me', undefined, 401],
    ['GET /chair', 1, 200],
    ['GET /chair', 2, 403],
    ['GET /games', undefined, 401],
    ['GET /games/9', undefined, 401],
    ['GET /games/2', 1, 404],
    ['DELETE /games/1', 1, 204],
    ['DELETE /games/1', 2, 403],
    ['PATCH /games/1', 2, 200],
    ['PATCH /games/1', 1, 403],
    ['GET /news', undefined, 200],
    ['POST /news', undefined, 401],
  ])('%s by the user %s gives %i', async (line, id, expected) => {
    const { as, status } = await open()
    expect(await status(line, { ...(await as(id)), ...(line[0] === 'P' && { json: {} }) })).toBe(expected)
  })

  test('each user sees the items of their own scope, embedded ones too', async () => {
    const { as, json } = await open()
    expect(await json('POST /games', { ...(await as(1)), json: { club: 'b' } })).toEqual({
      id: 4,
      club: 'a',
      hostId: 1,
    })
    expect([await json('GET /games', await as(2)), await json('GET /games', await as(3))]).toMatchObject([
      [{ id: 1 }, { id: 4 }],
      [],
    ])
    const embedded = async (id) => (await json('GET /members/1?_embed=games', await as(id))).games
    expect([await embedded(2), await embedded(undefined)]).toMatchObject([[{ id: 1 }], []])
  })

  test('a refusal takes no turn, and per can count by user', async () => {
    const { as, json } = await open()
    await json('GET /me')
    expect([
      await json('GET /me', await as(1)),
      await json('GET /me', await as(2)),
      await json('GET /me', await as(1)),
    ]).toEqual([1, 2, 'again'])
  })

  test('the refusals can be set', async () => {
    const { as, send } = await open(
      "unauthorized: { json: { code: who } }, forbidden: { status: 404, body: 'not {{user.id}}' }, invalidCredentials: { status: 422 }",
    )
    const [anonymous, other] = [await send('GET /me'), await send('GET /chair', await as(2))]
    expect([anonymous.status, anonymous.headers.get('www-authenticate'), await anonymous.json()]).toEqual([
      401,
      'Bearer',
      { code: 'who' },
    ])
    expect([other.status, await other.text(), (await send('POST /session', { json: {} })).status]).toEqual([
      404,
      'not 2',
      422,
    ])
  })

  test('a token is refused once it has expired, or its user is gone', async () => {
    const { as, status, mocks } = await open('expiresIn: 10m')
    const [ada, bo] = [await as(1), await as(2)]
    mocks.collection('members').remove(2)
    expect([await status('GET /me', ada), await status('GET /me', bo)]).toEqual([200, 401])
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 601_000 })
    expect(await status('GET /me', ada)).toBe(401)
  })

  test('a forged token is refused', async () => {
    const { mocks, status } = await open()
    const token = await mocks.signIn({ id: 2 })
    const [head, , signature] = token.split('.')
    const claims = { ...decodeJwt(token), sub: '1' }
    const encoded = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
    const ofOtherKey = await new SignJWT(claims)
      .setProtectedHeader({ alg: 'RS256' })
      .sign((await generateKeyPair('RS256')).privateKey)
    for (const forged of [
      `${head}.${encoded(claims)}.${signature}`,
      `${encoded({ alg: 'none' })}.${encoded(claims)}.x`,
      ofOtherKey,
      'a.b.c',
      '1',
    ])
      expect(await status('GET /me', bearer(forged))).toBe(401)
  })

  test('auth may stand in a file that is read later', async () => {
    const { mocks, text } = await load({
      'mocks.yml': "include: auth.yml\nmapping: [{ request: GET /me, user: true, response: { body: '{{user.id}}' } }]",
      'auth.yml': 'auth: { users: people }\ncollections: { people: [{ id: ada }] }',
    })
    expect(await text('GET /me', bearer(await mocks.signIn({ id: 'ada' })))).toBe('ada')
  })
})

describe('the OpenID provider', () => {
  const ISSUER = 'https://id.test/realm/'
  const VERIFIER = 'dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk'
  const ASKED = {
    response_type: 'code',
    client_id: 'web',
    redirect_uri: 'https://app.test/back?a=1',
    scope: 'openid',
    state: 'a b',
    nonce: 'n',
    // RFC 7636, appendix B.
    code_challenge: 'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM',
    code_challenge_method: 'S256',
  }

  async function provider() {
    const opened = await open(
      `issuer: '${ISSUER}', audience: api, clients: { web: null, job: s3cret }, claims: { roles: '{{user.roles}}' }`,
    )
    const authorize = (more?) => opened.send(`GET ${ISSUER}authorize?${new URLSearchParams({ ...ASKED, ...more })}`)
    const back = async (more?) =>
      Object.fromEntries(new URL((await authorize(more)).headers.get('location')).searchParams)
    const token = (values, init?) => opened.json(`POST ${ISSUER}token`, { body: new URLSearchParams(values), ...init })
    const redeem = (code, more?) =>
      token({
        grant_type: 'authorization_code',
        code,
        client_id: 'web',
        redirect_uri: ASKED.redirect_uri,
        code_verifier: VERIFIER,
        ...more,
      })
    const keys = createLocalJWKSet(
      await opened.json(`GET ${(await opened.json(`GET ${ISSUER}.well-known/openid-configuration`)).jwks_uri}`),
    )
    const claimsOf = async (jwt, audience) => (await jwtVerify(jwt, keys, { issuer: ISSUER, audience })).payload
    return { ...opened, authorize, back, token, redeem, claimsOf }
  }

  test('a code gives tokens that the published key verifies, once', async () => {
    const { back, redeem, claimsOf, json } = await provider()
    const { code, ...others } = await back()
    expect(others).toEqual({ a: '1', state: 'a b' })
    const { access_token: access, id_token: id } = await redeem(code)
    expect(await claimsOf(access, 'api')).toMatchObject({ sub: '1', scope: 'openid', roles: ['chair', 'player'] })
    expect(await claimsOf(id, 'web')).toMatchObject({ sub: '1', nonce: 'n', email: ADA.email, name: 'Ada' })
    expect(await json(`GET ${ISSUER}userinfo`, bearer(access))).toEqual({ ...(await json('GET /members/1')), sub: '1' })
    expect((await redeem(code)).error).toBe('invalid_grant')
  })

  test('it publishes no private part of the key', async () => {
    const { keys } = await (await provider()).json(`GET ${ISSUER}.well-known/jwks.json`)
    expect(Object.keys(keys[0]).sort()).toEqual(['alg', 'e', 'kid', 'kty', 'n', 'use'])
  })

  test.each([
    [{ code_verifier: 'other' }, 'invalid_grant'],
    [{ code_verifier: '' }, 'invalid_grant'],
    [{ redirect_uri: 'https://app.test/other' }, 'invalid_grant'],
    [{ client_id: 'job', client_secret: 's3cret' }, 'invalid_grant'],
    [{ client_id: 'job' }, 'invalid_client'],
    [{ client_id: 'constructor' }, 'invalid_client'],
    [{ code: 'a.b.c' }, 'invalid_grant'],
    [{ grant_type: 'password' }, 'unsupported_grant_type'],
  ])('a token request with %j is refused', async (more, error) => {
    const { back, redeem } = await provider()
    expect((await redeem((await back()).code, more)).error).toBe(error)
  })

  test('authorize takes the hinted user, or else the one who signed in last', async () => {
    const { back, redeem, mocks } = await provider()
    const subjectOf = async (more?) => decodeJwt((await redeem((await back(more)).code)).id_token).sub
    await mocks.signIn({ id: 3 })
    expect([
      await subjectOf({ login_hint: 'bo@club.test' }),
      await subjectOf({ login_hint: '1' }),
      await subjectOf(),
    ]).toEqual(['2', '1', '3'])
    expect((await back({ login_hint: 'nobody' })).error).toBe('access_denied')
  })

  test('authorize redirects nowhere without a known client and a sound URL', async () => {
    const { authorize, back } = await provider()
    for (const more of [{ client_id: 'other' }, { redirect_uri: '/back' }, { redirect_uri: 'javascript:alert(1)' }])
      expect((await authorize(more)).status).toBe(400)
    expect((await back({ response_type: 'token' })).error).toBe('unsupported_response_type')
    expect((await authorize({ response_mode: 'fragment' })).headers.get('location')).toMatch(/back\?a=1#code=ey/)
  })

  test('a refresh token works until the sign-out, and no other kind of token passes for an access token', async () => {
    const { back, redeem, token, status } = await provider()
    const first = await redeem((await back()).code)
    const refresh = () => token({ grant_type: 'refresh_token', client_id: 'web', refresh_token: first.refresh_token })
    const { access_token: access } = await refresh()
    for (const other of [first.refresh_token, first.id_token, (await back()).code])
      expect(await status('GET /me', bearer(other))).toBe(401)
    expect([await status('GET /me', bearer(access)), await status('DELETE /session', bearer(access))]).toEqual([
      200, 204,
    ])
    expect((await refresh()).error).toBe('invalid_grant')
  })

  test("a client's own token has no user", async () => {
    const { token, claimsOf, status } = await provider()
    const asJob = (secret) =>
      token(
        { grant_type: 'client_credentials', scope: 'read' },
        { headers: { authorization: `Basic ${btoa(`job:${secret}`)}` } },
      )
    const { access_token: access, ...rest } = await asJob('s3cret')
    expect(rest).toEqual({ token_type: 'Bearer', expires_in: 3600, scope: 'read' })
    expect([(await claimsOf(access, 'api')).sub, await status('GET /me', bearer(access))]).toEqual(['job', 403])
    expect((await asJob('wrong')).error).toBe('invalid_client')
  })
})

test('the helpers base64 and urlEncode, which leave fields of those names alone', async () => {
  const { text } = await load(
    "- { request: POST /a, response: { body: '{{base64 json.a}} {{urlEncode json.a}} {{#with json}}{{base64}}{{/with}}' } }",
  )
  expect(await text('POST /a', { json: { a: 'é&', base64: 'field' } })).toBe('w6km %C3%A9%26 field')
})

test.each([
  ['auth: { users: member }\nmapping: [{ resource: /members }]', /:1:16 +Unknown collection "member"[^]*"members"/],
  ['mapping:\n  - { request: GET /a, user: true }', /:2:24 +"user" needs users/],
  ['mapping:\n  - { resource: /a, delete: { user: { role: a } } }', /:2:31 +"user" needs users/],
  ['mapping:\n  - { request: GET /a, signOut: true }', /:2:24 +"signOut" needs users/],
  [`${club()}\n  - { request: GET /a, user: admin }`, /"user" must be true, false, or a map/],
  [`${club()}\n  - request: GET /a\n    user:`, /"user" must be true, false, or a map/],
  [`${club()}\n  - resource: /a\n    user:`, /"user" must be true, false, or a map/],
  [`${club()}\n  - { request: GET /a, signIn: {} }`, /"signIn" needs the values/],
  [`${club()}\n  - { request: GET /a, response: { body: '{{token}}' } }`, /token/],
  [club('cookies: a'), /Unknown key "cookies"[^]*"cookie"/],
  [club('cookie: a b'), /not a valid name for a cookie/],
  [club('issuer: id.test'), /"issuer" must be a URL/],
  [club('expiresIn: 3600'), /"expiresIn" needs a unit/],
  ['auth: { cookie: a }\nmapping: []', /"auth" needs "users", or an "issuer"/],
])('load error %#', async (file, message) => {
  expect(await loadError(file)).toMatch(message)
})
