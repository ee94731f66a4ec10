import http from 'node:http'
import { text } from 'node:stream/consumers'
import { setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'
import { startServer } from '../support/server'

const agent = new http.Agent({ keepAlive: true })
const CLIENTS = {
  'node:http': (url) =>
    new Promise((resolve) => http.request(url, { method: 'POST', agent }, resolve).end('body')).then(text),
  fetch: async (url) => (await fetch(url, { method: 'POST', body: 'body' })).text(),
}

test.for(Object.keys(CLIENTS).flatMap((client) => ['option', 'mapping'].map((way) => [client, way])))(
  "isolate reaches a server of the test's own process, through %s and the passthrough %s",
  async ([client, way]) => {
    const backEnd = await startServer()
    const app = await startServer(async (_, response) =>
      response.end(await (await fetch(`${backEnd.url}/name`)).text()),
    )
    const mocks = setupMockServer(
      [
        { request: 'GET /name', response: { body: 'file' } },
        { request: 'POST /', response: { passthrough: true } },
      ],
      way === 'option' ? { passthrough: app.url } : {},
    )
    const isolated = (body) =>
      mocks.isolate(() => {
        mocks.use({ request: 'GET /name', response: { body } })
        return CLIENTS[client](app.url)
      })
    // The second round takes over the connections of the first.
    for (const names of [
      ['a', 'b'],
      ['c', 'd'],
    ])
      expect(await Promise.all(names.map(isolated))).toEqual(names)
    expect([await CLIENTS[client](app.url), backEnd.seen]).toEqual(['file', []])
  },
)
