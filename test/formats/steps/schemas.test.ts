import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import type { Files } from '../../support/project'
import { startServer } from '../../support/server'
import { answer, ask, pipeline, say } from './pipeline'

async function checker(behaviour: string, files: Files) {
  const condition = { source: 'request-payload:text', [behaviour]: `classpath:/${Object.keys(files)[0]}` }
  const { text, root } = await pipeline([ask(condition)], files)
  return { root, check: (...bodies: string[]) => Promise.all(bodies.map((body) => text('POST /', { body }))) }
}

test.each([
  ['http://json-schema.org/draft-04/schema#', { minimum: 0, exclusiveMinimum: true }],
  ['http://json-schema.org/draft-06/schema#', { exclusiveMinimum: 0 }],
  ['http://json-schema.org/draft-07/schema#', { if: { const: 0 }, else: true, not: { const: 0 } }],
  ['https://json-schema.org/draft/2019-09/schema', { $ref: '#/$defs/a', $defs: { a: { minimum: 1 } } }],
  ['https://json-schema.org/draft/2020-12/schema', { exclusiveMinimum: 0 }],
])('%s follows a $ref to a sibling file', async ($schema, positive) => {
  const { check } = await checker('meets-json-schema', {
    'my schemas/order.json': JSON.stringify({ $schema, properties: { n: { $ref: 'count.json' } } }),
    'my schemas/count.json': JSON.stringify({ $schema, ...positive }),
  })
  expect(await check('{"n":1}', '{"n":0}', 'no JSON')).toEqual(['yes', 'no', 'no'])
})

test('a schema with an $id on the web finds its neighbours on disk', async () => {
  const server = await startServer()
  const { check } = await checker('meets-json-schema', {
    'order.json': JSON.stringify({ $id: `${server.url}/v1/order.json`, $ref: 'parts/count.json' }),
    'parts/count.json': '{ "type": "integer" }',
  })
  expect(await check('1', '"1"')).toEqual(['yes', 'no'])
  expect(server.seen).toEqual([])
})

const xsd = (body: string, attributes = '') =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body}</xs:schema>`
const simple = (name: string, base: string) =>
  `<xs:simpleType name="${name}"><xs:restriction base="xs:${base}"/></xs:simpleType>`
const number = xsd('<xs:element name="n" type="xs:int"/>')

test('an XSD includes and imports', async () => {
  const { check } = await checker('meets-xml-schema', {
    'xsd/order.xsd': xsd(
      `<xs:include schemaLocation="parts/count.xsd"/><xs:import namespace="urn:d" schemaLocation="../day.xsd"/>
      <xs:element name="o"><xs:complexType>
        <xs:attribute name="n" type="count"/><xs:attribute name="d" type="d:day"/>
      </xs:complexType></xs:element>`,
      'xmlns:d="urn:d"',
    ),
    'xsd/parts/count.xsd': xsd(simple('count', 'int')),
    'day.xsd': xsd(simple('day', 'date'), 'targetNamespace="urn:d"'),
  })
  expect(await check('<o n="1" d="2020-01-01"/>', '<o n="x"/>', '<o d="x"/>', '<o')).toEqual(['yes', 'no', 'no', 'no'])
})

test('no external entity is read', async () => {
  const server = await startServer((_, response) => response.end('1'))
  const { check, root } = await checker('meets-xml-schema', { 'n.xsd': number, 'one.txt': '1' })
  // Each would be valid if its entity were read.
  const bodies = [pathToFileURL(`${root}/one.txt`).href, server.url].map(
    (address) => `<!DOCTYPE n [<!ENTITY e SYSTEM "${address}">]><n>&e;</n>`,
  )
  expect(await check('<n>1</n>', ...bodies)).toEqual(['yes', 'no', 'no'])
  expect(server.seen).toEqual([])
})

test.each([
  ['json-schema-validator', 'n.json', '{ "type": "integer" }', '1', '"x"'],
  ['xml-schema-validator', 'n.xsd', number, '<n>1</n>', '<n>x</n>'],
])('%s passes a valid value on, and fails on another', async (kind, file, schema, valid, invalid) => {
  const run = (value: string) => answer([say(value, { processor: { kind, file } })], { [file]: schema })
  expect(await run(valid)).toBe(valid)
  await expect(run(invalid)).rejects.toThrow(`does not meet ${file}`)
})

test('a faulty XSD is a load error', async () => {
  const files = { 'a.xsd': xsd('<xs:element name="n" type="nope"/>') }
  await expect(checker('meets-xml-schema', files)).rejects.toThrow('Invalid XSD a.xsd')
})
