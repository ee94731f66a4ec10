import { expect, onTestFinished, test, vi } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/basics/limits'
import { toBytes } from '../../src/basics/text'
import type { Exchange } from '../../src/engine/exchange'
import { RequestView } from '../../src/engine/request-view'
import { maskerOf } from '../../src/engine/secrets/mask'
import { SecretRules } from '../../src/engine/secrets/rules'
import { dispatch } from '../../src/instance/dispatch'
import { toMaskedEntry } from '../../src/instance/masked-entry'
import { load } from '../support/project'

const TOKEN = `sk_live_${'4eC39HqLyjWDarjtT1zdp7dc'}`
const LONG = 'a1B2'.repeat(100)
const SECRETS = new RegExp(`${TOKEN.slice(6, 20)}|hunter2|hush|s3ssion|a1B2a1B2`)
const request = () =>
  new Request('http://api.test/login?api_key=hush', {
    method: 'POST',
    headers: { authorization: `Bearer ${TOKEN}`, cookie: 'theme=dark; sid=s3ssion', 'x-api-key': LONG },
    body: '{"user":"ada","password":"hunter2","passcode":482913}',
  })
const PATTERN = {
  method: 'POST',
  path: '/login',
  query: { api_key: 'other' },
  headers: { authorization: 'Bearer other', cookie: 'other', 'x-api-key': 'other' },
  body: 'other',
}
const reportOf = async (mocks) => (await dispatch([mocks], request())).failure.message

test('a near-miss report shows enough of a secret to compare it', async () => {
  const { mocks } = await load(JSON.stringify([{ request: PATTERN }]))
  const report = await reportOf(mocks)
  expect(report).not.toMatch(SECRETS)
  expect(report).toContain('expected "Bearer other", got "Bearer sk_l…dc(32)"')
  expect(report).toMatch(/theme=dark.*\n[^]*ada/)
})

test('so do a failed mock, an assertion, the debug log and the attachment, but not mocks.requests()', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  onTestFinished(() => void (log.mockRestore(), vi.unstubAllEnvs()))
  vi.stubEnv('MOCKWEAVE_DEBUG', '1')
  const { mocks } = await load(`[{ request: POST /login, response: { status: "{{headers.authorization}}" } }]`)
  const failure = (await dispatch([mocks], request())).failure
  const attached = toMaskedEntry(mocks.scope.session.journal.entries[0])
  const expectsReal = { ...PATTERN, headers: { authorization: `Bearer ${TOKEN}x` } }
  const shown = [
    failure.message + failure.cause,
    mocks.query(expectsReal).verdict().message(),
    mocks.query('POST /login').verdict(2).message(),
    log.mock.calls.join(),
    JSON.stringify(attached),
  ]
  for (const text of shown) expect([text.includes('/login'), SECRETS.exec(text)?.input]).toEqual([true, undefined])
  expect(attached.json).toEqual({ user: 'ada', password: 'h…(7)', passcode: '4…(6)' })
  expect(mocks.requests()[0]).toMatchObject({
    headers: { authorization: `Bearer ${TOKEN}` },
    json: { password: 'hunter2' },
  })
})

test('redact: [] shows all', async () => {
  expect(await reportOf((await load(JSON.stringify([{ request: PATTERN }]), { redact: [] })).mocks)).toContain(TOKEN)
})

test.each([
  ['mocks.yml', 'mapping: [{ request: { method: POST, path: "/a?t=1", json: { in: { id: 1 } } }, exact: true }]'],
  [
    'a.har',
    JSON.stringify({
      log: {
        entries: [
          {
            request: { method: 'POST', url: 'http://api.test/a?t=1', postData: { text: '{"in":{"id":1}}' } },
            response: { status: 200 },
          },
        ],
      },
    }),
  ],
])('the report for %s suggests the names to ignore, and those mend it', async (name, text) => {
  const fresh = () => new Request('http://api.test/a?t=2', { method: 'POST', body: '{"in":{"id":2}}' })
  const { failure } = await dispatch([(await load({ [name]: text })).mocks], fresh())
  const ignore = JSON.parse(/ignore: (\[.*\])/.exec(failure.message)[1].replaceAll("'", '"'))
  expect(ignore.sort()).toEqual(['id', 't'])
  expect((await (await load({ [name]: text }, { ignore })).mocks.handle(fresh())).status).toBe(200)
})

const maskFor = (init) =>
  maskerOf(
    [
      {
        request: RequestView.of(
          { method: 'POST', url: 'http://a.test/', headers: new Headers(init.headers) },
          toBytes(init.body),
          DEFAULT_LIMITS,
        ),
      } as Exchange,
    ],
    new SecretRules(),
  )

test.each([
  ['application/json', JSON.stringify({ password: 'Hush"q\\z' })],
  ['application/x-www-form-urlencoded', 'password=Hush+'],
  [
    'multipart/form-data; boundary=b',
    '--b\r\nContent-Disposition: form-data; name="password"\r\n\r\nHush pw\r\n--b--\r\n',
  ],
])('a password is masked in a quoted body of %s', (type, body) => {
  expect(maskFor({ headers: { 'content-type': type }, body })(`got ${JSON.stringify(body)}`)).not.toContain('Hush')
})

test('empty Basic credentials leave a report readable', () => {
  expect(maskFor({ headers: { authorization: 'Basic Og==' }, body: '' })('Closest: "a"')).toBe('Closest: "a"')
})
