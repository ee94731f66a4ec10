/** A saved example. `line` is such as `GET {{base}}/path`. */
export function example(name, line, code, body, { url = {}, ...request } = {}) {
  const [method, raw] = line.split(' ')
  return {
    name,
    code,
    body,
    originalRequest: { method, url: { raw, ...url }, ...request },
    _postman_previewlanguage: 'json',
  }
}

export const saved = (...response) => ({ name: 'request', request: response[0].originalRequest, response })

export const collection = (item, variables = {}) =>
  JSON.stringify(
    { info: { name: 'Pets' }, item, variable: Object.entries(variables).map(([key, value]) => ({ key, value })) },
    undefined,
    2,
  )

const withId = (value) => ({ url: { variable: [{ key: 'id', value }] } })
const sending = (json) => ({ body: { mode: 'raw', raw: JSON.stringify(json) } })

export const PETS = collection(
  [
    {
      name: 'a folder',
      event: [{ listen: 'prerequest', script: { exec: ['throw new Error()'] } }],
      item: [
        saved(
          example('gone', 'GET {{base}}/pets/:id', 404, '"gone"', withId('9')),
          example('one', 'GET {{base}}/pets/:id', 200, '"{{name}}"', withId('1')),
        ),
        saved(example('mine', 'GET {{base}}/pets/mine', 200, '"mine"')),
      ],
    },
    saved(
      example('cats', 'GET {{base}}/pets?kind=cat', 200, '"cats"'),
      example('all', 'GET {{base}}/pets', 200, '"all"'),
      example('down', 'GET {{base}}/pets', 503, '"down"'),
    ),
    saved(
      example('bad', 'POST {{base}}/pets', 422, '"bad"', sending({ name: '' })),
      example('made', 'POST {{base}}/pets', 201, '"made"', sending({ name: 'Bo' })),
    ),
    { name: 'no example', request: 'http://api.test/v1/none' },
  ],
  { base: '{{host}}/v1', host: 'http://api.test', name: 'Zoë' },
)

export const PET_ANSWERS = [
  ['GET /v1/pets/1', {}, 'Zoë'],
  ['GET /v1/pets/5', {}, 'Zoë'],
  ['GET /v1/pets/9', {}, 'gone'],
  ['GET /v1/pets/mine', {}, 'mine'],
  ['GET /v1/pets', {}, 'all'],
  ['GET /v1/pets?kind=cat', {}, 'cats'],
  ['GET /v1/pets', { headers: { 'x-mock-response-name': 'down' } }, 'down'],
  ['POST /v1/pets', { json: { name: '' } }, 'bad'],
  ['POST /v1/pets', { json: { name: 'Rex' } }, 'made'],
  ['GET /v1/none', {}, undefined],
  ['GET http://other.test/v1/pets', {}, undefined],
] as const
