import { beforeAll, describe, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'

describe.for([16, 17])('with graphql %i', (major) => {
  let project: Consumer
  beforeAll(async () => {
    // graphql-request does not yet name graphql 17 as a peer.
    const packages =
      `--legacy-peer-deps graphql@${major} @apollo/client@4 rxjs@7 @urql/core@6 graphql-request@7 graphql-ws@6
      @octokit/graphql-schema@16 vite@8 vitest@4 @vitest/browser-playwright@4 playwright@1.66`.split(/\s+/)
    project = await createConsumer({ from: ['fixtures/graphql'], node: 24, packages })
  })

  test.for(['node', 'page'])(
    'Apollo Client, urql and graphql-request work against a schema alone: %s',
    async (name) => {
      expect(await project.succeed(`vitest run --project ${name}`)).toMatch(/Tests +3 passed/)
    },
  )

  test("1,000 random queries on GitHub's schema get valid answers", async () => {
    const file = major === 16 ? 'schema.graphql' : 'schema.json'
    expect(await project.succeed(`node random-queries.mjs ${file} 1000`)).toMatch(
      /^1000 valid answers with \d{5,} fields/,
    )
  })

  test('check reads a schema, and gives the line of an error', async () => {
    expect(await project.run('mockweave check schema.graphql')).toMatchObject({ code: 0 })
    project.write('broken.graphql', 'type Query {\n  dog: Dgo\n}\n')
    expect(await project.run('mockweave check broken.graphql')).toMatchObject({
      code: 1,
      output: expect.stringMatching(/broken\.graphql:2:8 +error: Unknown type "Dgo"/),
    })
  })
})
