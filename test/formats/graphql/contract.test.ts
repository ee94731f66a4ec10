import { graphql, HttpResponse } from 'mockweave'
import { describe, expect, test } from 'vitest'
import { kennel } from './kennel'

const held = () => kennel('mapping: []', { contract: 'schema.graphql' })
const ANY = { graphql: {} }

async function answered(query, response, variables?) {
  const { mocks, ask } = await held()
  mocks.use({ request: ANY, response })
  return ask(query, variables)
}

const DOG = '{ dog(id: 1) { name size } }'
const rex = (more) => ({ data: { dog: { name: 'Rex', size: 'SMALL', ...more } } })
const FOUND = '{ search { ... on Person { login } ... on Shelter { city } } }'

describe('the contract', () => {
  test.each([
    [DOG, rex({})],
    [DOG, rex({ __typename: 'Dog', age: 3 })],
    [DOG, { data: { dog: null }, errors: [{ message: 'no', path: ['dog'] }] }],
    [DOG, { errors: [{ message: 'no' }], extensions: {} }],
    [DOG, { data: null, errors: [{ message: 'no' }] }],
    [
      'query ($on: Boolean = false) { a: dog(id: 1) { name @include(if: $on) size @skip(if: true) fee } }',
      { data: { a: { fee: { any: 1 } } } },
    ],
    [FOUND, { data: { search: [{ login: 'a' }, { city: 'b' }] } }],
  ])('lets %s be answered with %j', async (query, json) => {
    expect(await answered(query, { json })).toEqual(json)
  })

  test.each([
    ['{ dog(id: 1) { nam } }', rex({}), 'request: Cannot query field "nam" on type "Dog"'],
    ['query ($id: ID!) { dog(id: $id) { name size } }', rex({}), 'request: Variable "$id"'],
    [DOG, rex({ nmae: 'a' }), 'data.dog.nmae is not a field of Dog. Did you mean "name"?'],
    [DOG, rex({ name: 7 }), 'data.dog.name must be of the type String!, not 7'],
    [DOG, rex({ size: 'HUGE' }), 'data.dog.size must be of the type Size!, not "HUGE"'],
    [DOG, rex({ size: undefined }), 'data.dog.size is selected, but missing'],
    [DOG, { ...rex({ name: null }), errors: [{ message: 'no' }] }, 'data.dog.name is null, but its type is String!'],
    [DOG, rex({ __typename: 'Cat' }), 'data.dog.__typename must be Dog, not "Cat"'],
    [
      '{ dog(id: 1) { id age } }',
      { data: { dog: { id: 1, age: 1.5 } } },
      /id must be of the type ID!, not 1[^]*age must be of the type Int/,
    ],
    ['{ dog(id: 1) { __typename } }', { data: { dog: {} } }, '__typename is selected, but missing'],
    ['{ dogs { id } }', { data: { dogs: { id: '1' } } }, 'data.dogs must be of the type [Dog!]!'],
    [
      FOUND,
      { data: { search: [{ __typename: 'Shelter', login: 'a' }] } },
      'data.search.0.city is selected, but missing',
    ],
    [DOG, rex({}).data, 'the response has "dog"'],
    [DOG, { ...rex({}), errors: [] }, '"errors" must be left out'],
    [DOG, { errors: ['no'] }, 'objects with a "message"'],
    [DOG, { data: null }, 'must have "errors"'],
  ])('refuses %s with %j', async (query, json, message) => {
    await expect(answered(query, { json })).rejects.toThrow(message)
  })

  test('holds handlers, batches and the schema itself', async () => {
    const { mocks, json, ask } = await kennel(undefined, { contract: 'schema.graphql' })
    mocks.use(
      graphql.query('Bad', () => HttpResponse.json(rex({ name: 7 }))),
      graphql.query('Good', () => HttpResponse.json(rex({}))),
    )
    expect(await ask(`query Good ${DOG}`)).toEqual(rex({}))
    await expect(ask(`query Bad ${DOG}`)).rejects.toThrow('The GraphQL contract of Bad is broken')
    await expect(ask('{ x }')).rejects.toThrow('Cannot query field "x"')
    await expect(json('POST /graphql', { json: [{ query: DOG }, { query: `query Bad ${DOG}` }] })).rejects.toThrow(
      'not 7',
    )
    mocks.use({
      request: { method: 'POST', body: { contains: 'dog' } },
      response: { json: [rex({}), rex({ name: 8 })] },
    })
    await expect(json('POST /graphql', { json: [{ query: DOG }, { query: DOG }] })).rejects.toThrow('not 8')
  })

  test('holds a document at any path, but leaves a search, an outage and an exempt mapping alone', async () => {
    const { mocks, text } = await held()
    mocks.use(
      { request: 'POST /down/graphql', response: { status: 502, body: 'down' } },
      { request: 'POST /exempt/graphql', contract: false, response: { body: 'exempt' } },
      { request: 'POST /*', response: { body: 'plain' } },
    )
    const send = (path, query) => text(`POST ${path}`, { json: { query } })
    expect([
      await send('/down/graphql', DOG),
      await send('/exempt/graphql', '{ x }'),
      await send('/search', 'milk'),
    ]).toEqual(['down', 'exempt', 'plain'])
    await expect(send('/api', DOG)).rejects.toThrow('must be a JSON object')
  })
})

describe('fill', () => {
  const filled = (query, json) => answered(query, { fill: true, json })

  test('gives exactly the selection', async () => {
    expect(
      await filled('{ dog(id: 7) { __typename id name owner { email } } }', { data: { dog: { name: 'Bo', age: 3 } } }),
    ).toStrictEqual({
      data: { dog: { __typename: 'Dog', id: '7', name: 'Bo', owner: { email: expect.stringContaining('@') } } },
    })
  })

  test('agrees with the schema as a source', async () => {
    const { mocks, data } = await kennel(undefined, { contract: 'schema.graphql' })
    const query = '{ dogs { id name bornAt } }'
    const { dogs } = await data(query)
    mocks.use({ request: ANY, response: { fill: true, json: { data: { dogs: [{ name: 'Bo' }, { id: 3 }] } } } })
    expect((await data(query)).dogs).toEqual([{ ...dogs[0], name: 'Bo' }, dogs[2]])
  })

  test.each([
    [
      '{ a: dog(id: 1) { n: name } b: dog(id: 2) { id } }',
      { data: { a: { n: 'Bo' }, b: null } },
      { data: { a: { n: 'Bo' }, b: null } },
    ],
    ['{ a: dog(id: 1) { n: name } }', { data: { dog: { name: 'Bo' } } }, { data: { a: { n: 'Bo' } } }],
    [
      '{ dogs { __typename } }',
      { data: { dogs: [{}, {}, {}, {}] } },
      { data: { dogs: Array.from({ length: 4 }, () => ({ __typename: 'Dog' })) } },
    ],
    [
      '{ search { __typename } }',
      { data: { search: [{ city: 'a' }, { __typename: 'Person' }] } },
      { data: { search: [{ __typename: 'Shelter' }, { __typename: 'Person' }] } },
    ],
    [
      '{ kennel(first: 9) { edges { node { id name } } } }',
      { data: { kennel: { edges: [{ node: { name: 'Bo' } }] } } },
      { data: { kennel: { edges: [{ node: { id: '1', name: 'Bo' } }] } } },
    ],
    ['{ dog(id: 7) { id } }', undefined, { data: { dog: { id: '7' } } }],
    [DOG, { errors: [{ message: 'no' }] }, { errors: [{ message: 'no' }] }],
    [
      '{ a: dog(id: 1) { id } b: dog(id: 2) { id } }',
      { data: { a: null }, errors: [{ message: 'no' }] },
      { data: { a: null, b: { id: '2' } }, errors: [{ message: 'no' }] },
    ],
  ])('completes %s from %j', async (query, json, expected) => {
    expect(await filled(query, json)).toEqual(expected)
  })

  test.each([
    [{ data: { dog: { nmae: 'Bo' } } }, 'Dog has no field "nmae". Did you mean "name"?'],
    [{ data: { dgo: {} } }, 'Query has no field "dgo"'],
    [{ data: { dog: { name: 7 } } }, 'Dog.name must be of the type String!, not 7'],
    [{ data: { dog: { size: 'HUGE' } } }, 'Dog.size must be of the type Size!'],
    [{ data: { dog: { name: null } } }, 'Cannot return null for non-nullable field Dog.name'],
    [{ data: { dog: [] } }, 'Query.dog must be of the type Dog'],
    [{ dog: {} }, 'Write json: { data: { ... } }'],
  ])('refuses %j', async (json, message) => {
    await expect(filled(DOG, json)).rejects.toThrow(message)
  })
})
