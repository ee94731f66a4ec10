import { describe, expect, test } from 'vitest'
import { load } from '../../support/project'

const SDL = `
interface Node { id: ID! }
type Post implements Node { id: ID!, title: String! }
type Person implements Node { id: ID! }
type Dog { id: ID!, name: String!, age: Int! }
type Payload { dog: Dog, userErrors: [String!]! }
type Rows { affected_rows: Int! }
input Comparison { _eq: String }
input Where { id: Comparison, name: Comparison }
type Query { dog(id: ID!): Dog, dogs(where: Where): [Dog!]!, nodes(ids: [ID!]!): [Node]! }
type Mutation {
  createDog(name: String!): Dog!
  addDog(name: String!): Payload!
  deleteDog(id: ID!): Boolean!
  deleteDogs(ids: [ID!]!): Int!
  delete_dogs(where: Where): Rows!
}`

async function open(options = {}) {
  const { mocks, json } = await load({ 'schema.graphql': SDL }, options)
  const post = (body) => json('POST /graphql', { json: body })
  const data = async (query) => (await post({ query })).data
  const ids = async () => (await data('{ dogs { id } }')).dogs.map(({ id }) => id)
  const give = (given, fill = true) =>
    mocks.use({
      request: { path: '/graphql', graphql: { operation: 'Given' } },
      response: { fill, json: { data: given } },
    })
  return { post, data, ids, give }
}

describe('a filled answer', () => {
  test.each([
    ['addDog(name: "Bo") { dog { id } }', { addDog: { dog: null } }],
    ['addDog(name: "Bo") { userErrors }', { addDog: { userErrors: ['taken'] } }],
    ['deleteDog(id: 1)', { deleteDog: false }],
  ])('that refuses %s changes nothing', async (selection, given) => {
    const { data, ids, give } = await open()
    give(given)
    expect(await data(`mutation Given { ${selection} }`)).toEqual(given)
    expect(await ids()).toEqual(['1', '2', '3'])
  })

  test.each([
    ['createDog(name: "Bo") { id }', { createDog: { id: '77', name: 'Rex' } }],
    ['addDog(name: "Bo") { dog { id } }', { addDog: { dog: { id: '77', name: 'Rex' } } }],
  ])('to %s is what later queries see', async (selection, given) => {
    const { data, give } = await open()
    give(given)
    await data(`mutation Given { ${selection} }`)
    expect((await data('{ dogs { id name } }')).dogs.slice(3)).toEqual([{ id: '77', name: 'Rex' }])
  })

  test('has no id twice, and fails if the query reads none of it', async () => {
    const { data, give } = await open()
    give({ dogs: [{ id: '2' }, { name: 'Bo' }] })
    expect(new Set((await data('query Given { dogs { id } }')).dogs.map(({ id }) => id)).size).toBe(2)
    await expect(data('query Given { dog(id: 1) { id } }')).rejects.toThrow(
      'selects none of the fields that are given: dogs',
    )
  })
})

test('a list of ids finds those nodes, or deletes those objects', async () => {
  const { data, ids } = await open()
  expect((await data('{ nodes(ids: ["Post-9", "Person-4"]) { __typename id } }')).nodes).toEqual([
    { __typename: 'Post', id: 'Post-9' },
    { __typename: 'Person', id: 'Person-4' },
  ])
  expect([await data('mutation { deleteDogs(ids: [1, 3]) }'), await ids()]).toEqual([{ deleteDogs: 2 }, ['2']])
})

test('a filter may say "equal" with an operator, and a bulk mutation is refused', async () => {
  const { data } = await open()
  expect(await data('{ dogs(where: { id: { _eq: "2" } }) { id } }')).toEqual({ dogs: [{ id: '2' }] })
  expect((await data('{ dogs(where: { name: { _eq: "Bo" } }) { name } }')).dogs).toEqual(
    [1, 2, 3].map(() => ({ name: 'Bo' })),
  )
  await expect(data('mutation { delete_dogs { affected_rows } }')).rejects.toThrow(
    'cannot tell what delete_dogs changes',
  )
})

describe('the contract', () => {
  test('holds a field that is not selected', async () => {
    const { data, give } = await open({ contract: 'schema.graphql' })
    give({ dog: { id: '1', age: 'old' } }, false)
    await expect(data('query Given { dog(id: 1) { id } }')).rejects.toThrow('data.dog.age must be of the type Int!')
  })

  test('asks for the text of a persisted query, and remembers it', async () => {
    const { post, give } = await open({ contract: 'schema.graphql' })
    give({ dog: { bad: 1 } }, false)
    const hashed = { operationName: 'Given', extensions: { persistedQuery: { version: 1, sha256Hash: 'abc' } } }
    expect((await post(hashed)).errors[0].message).toBe('PersistedQueryNotFound')
    for (const body of [{ ...hashed, query: 'query Given { dog(id: 1) { id } }' }, hashed])
      await expect(post(body)).rejects.toThrow('data.dog.bad is not a field')
  })
})
