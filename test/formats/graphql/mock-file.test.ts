import { describe, expect, test } from 'vitest'
import { load, loadError } from '../../support/project'
import { idsOf, kennel, SDL } from './kennel'

describe('templates', () => {
  const FILE = `
graphql:
  schema: schema.graphql
  scalars: { Money: '{{int 1 9999}}.00' }
  fields:
    Dog.name: 'Dog {{id}}'
    Dog.address: { city: '{{headers.x-city}}' }
    Query.me: Person-1
    Query.kennel: [{ id: 8 }, 9]
    Person.email: '{{parent.login}}@club.test'
    Mutation.deleteDog: '{{eq args.id 1}}'`

  test('give scalars and fields their values, the same each time', async () => {
    const { data } = await kennel(FILE)
    const query = '{ dogs { name fee } me { id } kennel(first: 5) { nodes { name } } person(login: "ada") { email } }'
    const first = await data(query)
    expect(first).toEqual({
      dogs: [1, 2, 3].map((id) => ({ name: `Dog ${id}`, fee: expect.stringMatching(/^\d+\.00$/) })),
      me: { id: 'Person-1' },
      kennel: { nodes: [{ name: 'Dog 8' }, { name: 'Dog 9' }] },
      person: { email: 'ada@club.test' },
    })
    expect([await data(query), new Set(first.dogs.map(({ fee }) => fee)).size]).toEqual([first, 3])
  })

  test('give way to what a mutation has written, and can replace a mutation', async () => {
    const { data } = await kennel(FILE)
    expect(await data('mutation { renameDog(dogId: 1, name: "{{id}}") { name } deleteDog(id: 1) }')).toEqual({
      renameDog: { name: '{{id}}' },
      deleteDog: true,
    })
    expect(await data('{ dog(id: 1) { id } }')).toEqual({ dog: { id: '1' } })
  })

  test('fail the request if they do not fit the schema', async () => {
    await expect((await kennel(FILE)).ask('{ dog(id: 1) { address { city } } }')).rejects.toThrow(
      /data.dog.address.city: Cannot return null/,
    )
    const { ask } = await kennel('graphql: { schema: schema.graphql, fields: { Dog.name: 7 } }')
    await expect(ask('{ dog(id: 1) { name } }')).rejects.toThrow('Dog.name must be of the type String!, not 7')
  })
})

describe('a type with a collection', () => {
  const FILE = `
auth: { users: people }
graphql:
  schema: schema.graphql
  types: { Dog: dogs, Person: people }
  fields: { Query.me: '{{user}}' }
collections:
  people: { data: [{ id: 1, login: ada, password: fern }, { id: 2, login: bo }], hidden: password }
mapping:
  - resource: /dogs
    unique: name
    data: [{ id: 1, name: Rex, size: LARGE, ownerId: 2 }, { id: 2, name: Mia, size: SMALL, ownerId: 1 }]`

  test('has its items and no others, with their relations', async () => {
    const { data, ask } = await kennel(FILE)
    expect(
      await data(
        '{ dogs(size: LARGE) { name owner { login } } none: dog(id: 9) { id } person(login: "ada") { dogs { name } } kennel(first: 1) { totalCount } }',
      ),
    ).toEqual({
      dogs: [{ name: 'Rex', owner: { login: 'bo' } }],
      none: null,
      person: { dogs: [{ name: 'Mia' }] },
      kennel: { totalCount: 2 },
    })
    expect((await ask('{ person(login: "cy") { id } }')).errors[0].extensions.code).toBe('NOT_FOUND')
    expect(JSON.stringify(await data('{ person(login: "ada") { password } }'))).not.toContain('fern')
  })

  test('shares them with REST and with the test', async () => {
    const { data, ask, json, mocks } = await kennel(FILE)
    await data(
      'mutation { createDog(input: { name: "Bo" }) { id } renameDog(dogId: 1, name: "Max") { id } deleteDog(id: 2) }',
    )
    expect(await json('GET /dogs')).toEqual([
      { id: 1, name: 'Max', size: 'LARGE', ownerId: 2 },
      { id: 3, name: 'Bo' },
    ])
    await json('POST /dogs', { json: { name: 'Cy' } })
    mocks.collection('dogs').remove(1)
    expect(idsOf((await data('{ dogs { id } }')).dogs)).toEqual(['3', '4'])
    expect((await ask('mutation { createDog(input: { name: "Bo" }) { id } }')).errors[0].extensions.code).toBe(
      'CONFLICT',
    )
  })

  test('can be the user who is signed in', async () => {
    const { json, mocks } = await kennel(FILE)
    const me = (headers?) => json('POST /graphql', { headers, json: { query: '{ me { login } }' } })
    expect(await me({ authorization: `Bearer ${await mocks.signIn({ id: 2 })}` })).toEqual({
      data: { me: { login: 'bo' } },
    })
    expect((await me()).errors[0].extensions.code).toBe('NOT_FOUND')
  })
})

test("the path can be set, and the file's own mappings come first and are held to the schema", async () => {
  const { json } = await kennel(`
baseUrl: /api
graphql: { schema: schema.graphql, path: /gql }
mapping:
  - { request: { path: /gql, graphql: { operation: Own } }, response: { fill: true, json: { data: { me: { login: own } } } } }
  - { request: { path: /gql, graphql: { operation: Wrong } }, response: { json: { data: { me: { login: 7 } } } } }`)
  const ask = (path, name) => json(`POST ${path}`, { json: { query: `query ${name} { me { login } }` } })
  expect([await ask('/api/gql', 'Own'), await ask('/api/graphql', 'Other')]).toEqual([
    { data: { me: { login: 'own' } } },
    undefined,
  ])
  expect((await ask('/api/gql', 'Other')).data.me.login).toMatch(/^\w+-\w+$/)
  await expect(ask('/api/gql', 'Wrong')).rejects.toThrow('data.me.login must be of the type String!, not 7')
})

test.each([
  ['fields: { Dog.nam: a }', /:3:13 +Dog has no field "nam"[^]*"name"/],
  ['fields: { name: a }', /as in Dog.name/],
  ['fields: { Dog.id: a }', /An id cannot be a template/],
  ['scalars: { Mony: 1 }', /:3:14 +The schema has no scalar "Mony"[^]*"Money"/],
  ['types: { Dog: dogs }', /:3:17 +Unknown collection "dogs"/],
  ['types: { Dgo: dogs }', /no object type "Dgo"/],
  ['paths: /a', /Unknown key "paths"/],
])('%s is a load error', async (line, message) => {
  expect(
    await loadError({ 'mocks.yml': `graphql:\n  schema: schema.graphql\n  ${line}`, 'schema.graphql': SDL }),
  ).toMatch(message)
})

test.each([
  [{ query: 'query A { a } query B { b }' }, undefined],
  [{ query: 'query A { a } query B { b }', operationName: 'A' }, 'A'],
  [{ query: 'query B { b }', operationName: 'A' }, undefined],
  [{ query: '{ b }', operationName: 'A' }, undefined],
  [{ query: 'fragment query on T { a } query A($v: I = { a: 1 }) @d(a: { b: "}" }) { ...query }' }, 'A'],
  [{ operationName: 'A' }, 'A'],
  [{ documentId: 'sha256:abc', variables: { id: 1 } }, 'persisted'],
  [{ documentId: 'other' }, undefined],
  [[{ documentId: 'sha256:abc' }], ['persisted']],
])('a mapping answers %j with %j', async (sent, expected) => {
  const { json } = await load(`
- { request: { graphql: { operation: A } }, response: { json: A } }
- { request: { graphql: { documentId: 'sha256:abc' } }, response: { json: persisted } }`)
  expect(await json('POST /graphql', { json: sent })).toEqual(expected)
})
