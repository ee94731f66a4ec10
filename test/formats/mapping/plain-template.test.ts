import fc from 'fast-check'
import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { plainTemplate } from '../../../src/formats/mapping/plain-template'

const PATHS = [
  'params.id',
  'query.q',
  'query.none',
  'headers.x-name',
  'method',
  'body',
  'body.length',
  'json',
  'json.n',
  'json.zero',
  'json.no',
  'json.nil',
  'json.nil.deeper',
  'json.zero.deeper',
  'json.list',
  'json.list.length',
  'json.text',
  'json.constructor',
  'json.__proto__',
  'json.this',
  'json.else',
  'state.count',
  'unknown',
]
const tag = fc
  .tuple(
    fc.constantFrom('', '', 'number ', 'upper ', 'lower ', 'toJson '),
    fc.constantFrom(...PATHS),
    fc.constantFrom('', ' '),
  )
  .map(([helper, path, gap]) => `{{${gap}${helper}${path}${gap}}}`)
const text = fc.constantFrom('a', ' ', '\n', '"', '\\', '{', '}', '}}', '<', '~')
const template = fc
  .array(fc.oneof({ arbitrary: tag, weight: 2 }, text), { minLength: 1, maxLength: 4 })
  .map((pieces) => pieces.join(''))
const placed = fc.constantFrom<(source: string) => object>(
  (body) => ({ body }),
  (body) => ({ body, headers: { 'content-type': 'text/html' } }),
  (body) => ({ body, headers: { 'content-type': 'application/json' } }),
  (source) => ({ json: { value: source } }),
  (source) => ({ headers: { 'x-value': source } }),
)
const BODY = '{"n":1.50,"zero":0,"no":false,"nil":null,"list":[1,"<b>"],"text":"a\\"&é","else":2,"__proto__":3}'

async function outcome(response, options) {
  try {
    const mocks = await loadMocks({ state: { count: 3 }, mapping: [{ request: 'POST /:id', response }] }, options)
    const init = { method: 'POST', body: BODY, headers: { 'content-type': 'application/json', 'x-name': 'Ada' } }
    const answer = (await mocks.handle(new Request('http://api.test/7?q=%3C%22', init)))!
    return [answer.status, [...answer.headers], await answer.text()]
  } catch (error) {
    return error.message
  }
}

test('a plain template renders as Handlebars does', async () => {
  let plain = 0
  await fc.assert(
    fc.asyncProperty(template, placed, async (source, place) => {
      if (plainTemplate(source, {} as never)) plain++
      // Helpers of the user's own could have any name, so with them Handlebars renders everything.
      const [ours, theirs] = await Promise.all(
        [{}, { extensions: { helpers: {} } }].map((options) => outcome(place(source), options)),
      )
      expect(ours).toEqual(theirs)
    }),
    { seed: 1, numRuns: 600 },
  )
  expect(plain).toBeGreaterThan(300)
})
