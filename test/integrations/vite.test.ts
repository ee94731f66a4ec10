import { mockweave } from 'mockweave/vite'
import { expect, test } from 'vitest'
import { folderWith } from '../support/project'

test.for([
  ['de.yml', 'menu:\n  log: Protokoll\n', false],
  ['de.yml', 'log: Protokoll\nrequest: Anfrage\ninclude: Einschließen\n', false],
  ['mockups/de.yml', 'title: Entwurf\n', false],
  ['api.yml', 'request: GET /a\nresponse: { body: a }\n', true],
  ['api.yml', 'mapping:\n  - requets: GET /a\n', true],
  ['user-mocks.yml', 'broken: [', true],
] as const)('the plugin takes %s with %j: %s', async ([name, text, isTaken]) => {
  const folder = folderWith({ [name]: text })
  const id = await mockweave()[0].resolveId(`./${name}`, `${folder}/main.js`)
  expect(id !== undefined).toBe(isTaken)
})
