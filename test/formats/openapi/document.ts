import { load } from '../../support/project'

export const VERSIONS = ['2.0', '3.0.3', '3.1.0']

/** Writes the parts of a document that differ between the versions. */
export function dialect(version) {
  const isSwagger = version === '2.0'
  const ref = (name) => ({ $ref: `#/${isSwagger ? 'definitions' : 'components/schemas'}/${name}` })
  const returns = (schema, example?) =>
    isSwagger
      ? { description: '', schema, examples: example && { 'application/json': example } }
      : { description: '', content: { 'application/json': { schema, example } } }
  const takes = (schema) =>
    isSwagger
      ? { parameters: [{ name: 'body', in: 'body', required: true, schema }] }
      : { requestBody: { required: true, content: { 'application/json': { schema } } } }
  const parameter = (name, place, schema, more = {}) => ({
    name,
    in: place,
    ...(isSwagger ? schema : { schema }),
    ...more,
  })
  const nullable = (type) =>
    version === '3.1.0' ? { type: [type, 'null'] } : { type, [isSwagger ? 'x-nullable' : 'nullable']: true }
  const document = (paths, schemas = {}, more = {}) =>
    JSON.stringify(
      {
        [isSwagger ? 'swagger' : 'openapi']: version,
        info: { title: 'Pets', version: '1' },
        paths,
        ...(isSwagger ? { definitions: schemas } : { components: { schemas } }),
        ...more,
      },
      undefined,
      2,
    )
  return { isSwagger, ref, returns, takes, parameter, nullable, document }
}

export const get = (response) => ({ get: { responses: { 200: response } } })

/** Loads `mapping` under the contract `document`. */
export const underContract = (document, mapping, root = {}) =>
  load({ 'mocks.yml': JSON.stringify({ openapi: 'api.json', ...root, mapping }), 'api.json': document })
