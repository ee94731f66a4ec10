import fs from 'node:fs'
import { load } from '../../support/project'

export const SDL = fs.readFileSync('fixtures/graphql/schema.graphql', 'utf8')

/** Loads the schema as a source, or else `mocks` with the schema beside it. */
export async function kennel(mocks?: string, options?) {
  const loaded = await load({ ...(mocks && { 'mocks.yml': mocks }), 'schema.graphql': SDL }, options)
  const ask = (query, variables?, more?) => loaded.json('POST /graphql', { json: { query, variables, ...more } })
  const data = async (query, variables?) => {
    const response = await ask(query, variables)
    if (response.errors) throw new Error(JSON.stringify(response.errors))
    return response.data
  }
  return { ...loaded, ask, data }
}

export const idsOf = (items) => items.map(({ id }) => id)
