import { once } from 'node:events'
import { setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'

const mocks = setupMockServer('fixtures/graphql/schema.graphql', { contract: 'fixtures/graphql/schema.graphql' })

test('an invalid subscription breaks the contract', async () => {
  const socket = new WebSocket('wss://api.test/graphql', 'graphql-transport-ws')
  await once(socket, 'open')
  socket.send(JSON.stringify({ type: 'subscribe', id: '1', payload: { query: 'subscription { dogAdded { nope } }' } }))
  await once(socket, 'message')
  await expect(mocks.verify()).rejects.toThrow('Cannot query field "nope" on type "Dog"')
})
