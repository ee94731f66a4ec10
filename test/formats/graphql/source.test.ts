import { buildSchema, getIntrospectionQuery, graphqlSync, buildClientSchema, printSchema } from 'graphql'
import { describe, expect, test } from 'vitest'
import { load, loadError } from '../../support/project'
import { idsOf, kennel, SDL } from './kennel'

describe('queries', () => {
  test('are executed, with aliases, fragments and directives', async () => {
    const { data } = await kennel()
    const query = `query ($all: Boolean = false) {
      one: dog(id: 7) { ...Basics age @include(if: $all) } two: dog(id: "x") { id ... @defer { __typename } } }
      fragment Basics on Dog { id called: name }`
    expect(await data(query)).toStrictEqual({
      one: { id: '7', called: expect.any(String) },
      two: { id: 'x', __typename: 'Dog' },
    })
  })

  test('get values that suit the names of fields and scalars', async () => {
    const { dog } = await (
      await kennel()
    ).data('{ dog(id: 1) { size age tags bornAt photo fee owner { email } address { zip } } }')
    expect(dog).toEqual({
      size: expect.stringMatching(/^(SMALL|LARGE)$/),
      age: expect.toSatisfy((age) => age >= 1 && age <= 15),
      tags: [expect.any(String), expect.any(String)],
      bornAt: expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:]+Z$/),
      photo: expect.stringMatching(/^https:/),
      fee: expect.any(Number),
      owner: { email: expect.stringMatching(/^\w+\.\w+@example\.com$/) },
      address: { zip: expect.stringMatching(/^\d{5}$/) },
    })
  })

  test('agree with each other, however an object is reached', async () => {
    const { data } = await kennel()
    const { dogs } = await data('{ dogs { id name ownerId owner { id login } address { city } } }')
    const { id, login } = dogs[1].owner
    const again = await data(
      'query ($id: ID!, $login: String!) { dog(id: 2) { address { city } name } node(id: $id) { ... on Person { login } } person(login: $login) { id } }',
      { id, login },
    )
    expect(again).toEqual({ dog: { name: dogs[1].name, address: dogs[1].address }, node: { login }, person: { id } })
    expect([idsOf(dogs), dogs[1].ownerId, new Set(dogs.map(({ name }) => name)).size]).toEqual([['1', '2', '3'], id, 3])
  })

  test('follow from the seed', async () => {
    const under = async (seed) => (await kennel(undefined, { seed })).data('{ dogs { name bornAt owner { id } } }')
    expect(await under(5)).toEqual(await under(5))
    expect(await under(5)).not.toEqual(await under(6))
  })

  test('an object has the values that it was asked for by, from then on', async () => {
    const { data } = await kennel()
    const { person } = await data('{ person(login: "ada") { id login } }')
    expect([person.login, await data(`{ node(id: "${person.id}") { ... on Person { login } } }`)]).toEqual([
      'ada',
      { node: { login: 'ada' } },
    ])
    const { dogs } = await data('{ dogs(size: LARGE) { id size } }')
    for (const { id } of dogs) expect(await data(`{ dog(id: ${id}) { size } }`)).toEqual({ dog: { size: 'LARGE' } })
    expect(dogs).toHaveLength(3)
  })

  test('a list of a union has each of its types, and an unknown id gets the type that is asked for', async () => {
    const { search, node } = await (
      await kennel()
    ).data('{ search { __typename } node(id: 9) { ... on Shelter { id } } }')
    expect([search.map(({ __typename }) => __typename), node]).toEqual([['Person', 'Shelter', 'Person'], { id: '9' }])
  })

  test('a connection pages to its end in both directions', async () => {
    const { data, ask } = await kennel()
    const query = `query ($first: Int, $after: String, $last: Int, $before: String) { kennel(first: $first, after: $after, last: $last, before: $before) {
      totalCount nodes { id } edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage endCursor } } }`
    const edges = []
    for (let after, hasNext = true; hasNext;) {
      const { kennel: page } = await data(query, { first: 20, after })
      expect([idsOf(page.nodes), page.pageInfo.hasPreviousPage]).toEqual([
        page.edges.map(({ node }) => node.id),
        edges.length > 0,
      ])
      edges.push(...page.edges)
      ;({ hasNextPage: hasNext, endCursor: after } = page.pageInfo)
    }
    expect([edges.length, new Set(edges.map(({ node }) => node.id)).size]).toEqual([50, 50])
    expect((await data(query, { last: 2, before: edges[5].cursor })).kennel).toMatchObject({
      totalCount: 50,
      edges: edges.slice(3, 5),
    })
    for (const wrong of [{ first: -1 }, { first: 1, after: 'x' }])
      expect((await ask(query, wrong)).errors[0].extensions.code).toBe('BAD_USER_INPUT')
    expect((await data('{ dogs(limit: 5) { id } }')).dogs).toHaveLength(5)
  })

  test('introspection gives the schema back', async () => {
    const { data } = await kennel()
    expect(printSchema(buildClientSchema(await data(getIntrospectionQuery())))).toBe(printSchema(buildSchema(SDL)))
  })

  test.each([
    ['{ dog(id: 1) { nam } }', undefined],
    ['{ dog { name }', undefined],
    ['query ($id: ID!) { dog(id: $id) { id } }', {}],
    ['query ($s: Size) { dogs(size: $s) { id } }', { s: 'HUGE' }],
    ['query A { me { id } } query B { me { id } }', undefined],
  ])("%s gets the library's own errors", async (source, variableValues) => {
    const expected = JSON.parse(JSON.stringify(graphqlSync({ schema: buildSchema(SDL), source, variableValues })))
    expect(await (await kennel()).ask(source, variableValues)).toEqual({ errors: expected.errors })
  })

  test('an answer past the limit, and a document that nests too deeply, are refused', async () => {
    const { ask } = await kennel(undefined, { limits: { graphqlFields: 1000 } })
    await expect(ask(`{ me { ${'dogs { owner { '.repeat(30)}id${'} }'.repeat(30)} } }`)).rejects.toThrow(
      'limits.graphqlFields',
    )
    expect((await ask('{ a '.repeat(100_000))).errors[0].message).toBe('The document nests too deeply.')
  })
})

describe('mutations', () => {
  test('a new object has the input, and later queries see it until the reset', async () => {
    const { data, mocks } = await kennel()
    const { createDog } = await data(
      'mutation { createDog(input: { name: "Rex", age: null, ownerId: "Person-3" }) { id name age owner { id } } }',
    )
    expect(createDog).toEqual({ id: '51', name: 'Rex', age: null, owner: { id: 'Person-3' } })
    const query = '{ dog(id: 51) { name } dogs { id } node(id: "Person-3") { ... on Person { dogs { id } } } }'
    const later = await data(query)
    expect([later.dog, idsOf(later.dogs), idsOf(later.node.dogs).at(-1)]).toEqual([
      { name: 'Rex' },
      ['1', '2', '3', '51'],
      '51',
    ])
    mocks.reset()
    expect((await data(query)).dogs).toHaveLength(3)
  })

  test('a change keeps the other fields, in a payload too', async () => {
    const { data } = await kennel()
    const { dog } = await data('{ dog(id: 2) { bornAt } }')
    const mutation = `mutation { updateDog(input: { id: 2, age: 4, clientMutationId: "c" }) { dog { id age bornAt } errors clientMutationId }
      renameDog(dogId: 2, name: "Bo") { name age } }`
    expect(await data(mutation)).toEqual({
      updateDog: { dog: { id: '2', age: 4, ...dog }, errors: [], clientMutationId: 'c' },
      renameDog: { name: 'Bo', age: 4 },
    })
    expect((await data('{ dogs { name } }')).dogs.map(({ name }) => name).indexOf('Bo')).toBe(1)
  })

  test('a deleted object is gone, but not one of which a part is removed', async () => {
    const { data } = await kennel()
    expect(
      await data('mutation { deleteDog(id: 2) again: deleteDog(id: 2) removeTag(id: 1, tag: "a") { id } }'),
    ).toEqual({
      deleteDog: true,
      again: false,
      removeTag: { id: '1' },
    })
    expect(await data('{ dog(id: 2) { id } dogs { id } kennel { totalCount } }')).toEqual({
      dog: null,
      dogs: [{ id: '1' }, { id: '3' }],
      kennel: { totalCount: 49 },
    })
  })

  test('one without an id changes the object of a query without arguments', async () => {
    const { data } = await kennel()
    await data('mutation { updateProfile(email: "new@club.test") { id } }')
    expect(await data('{ me { email } }')).toEqual({ me: { email: 'new@club.test' } })
  })

  test('each isolate has its own', async () => {
    const { data, mocks } = await kennel()
    await mocks.isolate(() => data('mutation { deleteDog(id: 1) }'))
    expect(await data('{ dog(id: 1) { id } }')).toEqual({ dog: { id: '1' } })
  })
})

describe('over HTTP', () => {
  const QUERY = '{ dog(id: 7) { id } }'
  const ANSWER = { data: { dog: { id: '7' } } }

  test('it takes GET, application/graphql and batches, at any path that ends in /graphql', async () => {
    const { json } = await kennel()
    expect(await json(`GET https://other.test/api/v2/graphql?query=${encodeURIComponent(QUERY)}`)).toEqual(ANSWER)
    expect(await json('POST /graphql', { body: QUERY, headers: { 'content-type': 'application/graphql' } })).toEqual(
      ANSWER,
    )
    expect(await json('POST /graphql', { json: [{ query: QUERY }, { query: QUERY }] })).toEqual([ANSWER, ANSWER])
    expect([
      await json('POST /api', { json: { query: QUERY } }),
      await json('POST /graphql', { json: { documentId: 'a' } }),
    ]).toEqual([undefined, undefined])
  })

  test.each([
    ['POST /graphql', '{ x }', 'application/json', 200, 'application/json'],
    ['POST /graphql', '{ x }', 'application/graphql-response+json', 400, 'application/graphql-response+json'],
    ['POST /graphql', QUERY, 'application/graphql-response+json', 200, 'application/graphql-response+json'],
    ['GET /graphql?query=mutation{deleteDog(id:1)}', undefined, '*/*', 405, 'application/json'],
  ])('%s of %s for %s gives %i', async (line, query, accept, status, type) => {
    const response = await (await kennel()).send(line, { headers: { accept }, ...(query && { json: { query } }) })
    expect([response.status, response.headers.get('content-type')]).toEqual([status, `${type}; charset=utf-8`])
  })

  test('an automatic persisted query is asked for once', async () => {
    const { ask } = await kennel()
    const extensions = { persistedQuery: { version: 1, sha256Hash: 'abc' } }
    expect((await ask(undefined, {}, { extensions })).errors[0].message).toBe('PersistedQueryNotFound')
    expect([await ask(QUERY, {}, { extensions }), await ask(undefined, {}, { extensions })]).toEqual([ANSWER, ANSWER])
  })

  test('an upload counts as the name of its file, in a batch too', async () => {
    const { json, mocks } = await kennel()
    const operation = (id) => ({
      query: 'mutation Set($id: ID!, $file: Upload!) { setPhoto(id: $id, photo: $file) { photo } }',
      variables: { id, file: null },
    })
    const upload = (operations, map) => {
      const body = new FormData()
      body.append('operations', JSON.stringify(operations))
      body.append('map', JSON.stringify(map))
      for (const name of Object.keys(map)) body.append(name, new File(['x'], `${name}.png`))
      return json('POST /graphql', { body })
    }
    const named = (photo) => ({ data: { setPhoto: { photo } } })
    expect(await upload(operation(1), { a: ['variables.file'] })).toEqual(named('a.png'))
    mocks.use({ request: { graphql: { operation: 'Set', variables: { id: 2 } } }, response: { json: named('mapped') } })
    expect(await upload([operation(2), operation(3)], { a: ['0.variables.file'], b: ['1.variables.file'] })).toEqual([
      named('mapped'),
      named('b.png'),
    ])
  })
})

describe('the files of a schema', () => {
  const PARTS = {
    'schema/a.graphql': '\ufefftype Query { a: A @auth }\r\nscalar Date\r\ndirective @defer on INLINE_FRAGMENT',
    'schema/b.gql':
      'extend type A @key(fields: "id") { id: ID! }\ntype Query { a: A b: Date }\nscalar Date\nquery Unused { b }',
  }
  const ask = async (files, options?) =>
    (await load(files, options)).json('POST /graphql', { json: { query: '{ a { __typename } b }' } })
  const ANSWER = { data: { a: { __typename: 'A' }, b: expect.stringMatching(/^\d{4}-\d\d-\d\d$/) } }

  test.each([
    'include: [schema/a.graphql, schema/b.gql]',
    'include: schema',
    'graphql: schema',
    'graphql: { schema: [schema/a.graphql, schema/b.gql] }',
  ])('are joined by %s', async (mocks) => {
    expect(await ask({ 'mocks.yml': mocks, ...PARTS })).toEqual(ANSWER)
  })

  test.each([(result) => result, ({ data }) => data])('may be an introspection result: %#', async (pick) => {
    const schema = buildSchema('type A { id: ID } scalar Date type Query { a: A b: Date }')
    expect(
      await ask({ 'schema.json': JSON.stringify(pick(graphqlSync({ schema, source: getIntrospectionQuery() }))) }),
    ).toEqual(ANSWER)
  })

  test('beside mock files in a folder, they do not answer', async () => {
    expect(await ask({ ...PARTS, 'schema/mocks.yml': '[{ request: GET /a }]' }, { entry: 'schema' })).toBeUndefined()
  })

  test.each([
    ['type Query {\n  a: Dgo\n}\ntype Dog { id: ID }', /schema.graphql:2:6 +Unknown type "Dgo". Did you mean "Dog"/],
    ['type Query {\n  a Int\n}', /schema.graphql:2:5 +Syntax Error/],
    ['type Query { a: Int }\ntype Query { a: ID }', /schema.graphql:1:14 +Field "Query.a" can only be defined once/],
    [
      'interface N { id: ID }\ntype Query implements N { a: Int }',
      /schema.graphql:1:15 +Interface field N.id expected/,
    ],
    ['type Dog { id: ID }', /Query root type must be provided/],
    ['query Dog { dog }', /defines no types/],
  ])('%j is a load error', async (text, message) => {
    expect(await loadError({ 'schema.graphql': text })).toMatch(message)
  })
})
