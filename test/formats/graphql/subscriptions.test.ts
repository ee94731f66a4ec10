import { once } from 'node:events'
import { setupMockServer } from 'mockweave'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'

const mocks = setupMockServer('fixtures/graphql/schema.graphql')

async function connect(protocol = 'graphql-transport-ws') {
  const socket = new WebSocket('wss://api.test/graphql', protocol)
  const seen: unknown[] = []
  socket.on('message', (text) => seen.push(JSON.parse(`${text}`))).on('close', (code) => seen.push(code))
  const say = (message) => socket.send(JSON.stringify(message))
  const next = async (count = 1) => (await expect.poll(() => seen.length).toBeGreaterThanOrEqual(count), seen.splice(0))
  await once(socket, 'open')
  say({ type: 'connection_init' })
  expect(await next()).toEqual([{ type: 'connection_ack' }])
  return {
    say,
    next,
    subscribe: (id, query, variables?) => say({ type: 'subscribe', id, payload: { query, variables } }),
  }
}

const ADDED = 'subscription Added($size: Size) { dogAdded(size: $size) { name size } }'
const bo = { json: { data: { dogAdded: { name: 'Bo' } } } }

test('a push reaches the subscriptions that match, completed to their selections', async () => {
  const { subscribe, next } = await connect()
  subscribe('1', ADDED, { size: 'SMALL' })
  subscribe('2', ADDED, { size: 'LARGE' })
  await mocks.send({ graphql: { operation: 'Added', variables: { size: 'LARGE' } } }, { ...bo, close: true })
  expect(await next(2)).toEqual([
    { type: 'next', id: '2', payload: { data: { dogAdded: { name: 'Bo', size: 'LARGE' } } } },
    { type: 'complete', id: '2' },
  ])
  await mocks.send('/graphql', { json: { errors: [{ message: 'no' }] }, close: { code: 4403 } })
  expect(await next(2)).toEqual([{ type: 'next', id: '1', payload: { errors: [{ message: 'no' }] } }, 4403])
})

test('each push makes up another object', async () => {
  const { subscribe, next } = await connect()
  subscribe('1', 'subscription { dogAdded { id } }')
  for (const _ of [1, 2]) await mocks.send('/graphql', { json: {} })
  const [first, second] = await next(2)
  expect(first.payload.data.dogAdded.id).not.toBe(second.payload.data.dogAdded.id)
})

test('a push that does not fit is refused, and so is one after the client has stopped', async () => {
  const { subscribe, say, next } = await connect()
  subscribe('1', ADDED)
  await expect(mocks.send('/graphql', { json: { data: { dogAdded: { name: 7 } } } })).rejects.toThrow(
    'Dog.name must be of the type String!',
  )
  say({ type: 'complete', id: '1' })
  say({ type: 'ping' })
  expect(await next()).toEqual([{ type: 'pong' }])
  await expect(mocks.send('/graphql', bo)).rejects.toThrow('No open socket')
})

test('a query is answered at once, a bad one with its errors, and a message of no known type closes the socket', async () => {
  const { subscribe, say, next } = await connect()
  subscribe('1', '{ dog(id: 7) { id } }')
  subscribe('2', ADDED, { size: 'HUGE' })
  say({ type: 'hello' })
  expect(await next(4)).toEqual([
    { type: 'next', id: '1', payload: { data: { dog: { id: '7' } } } },
    { type: 'complete', id: '1' },
    { type: 'error', id: '2', payload: [expect.objectContaining({ message: expect.stringContaining('HUGE') })] },
    4400,
  ])
})

test('it speaks the older protocol too, and a reset closes the socket', async () => {
  const { say, next } = await connect('graphql-ws')
  say({ type: 'start', id: 1, payload: { query: ADDED } })
  await mocks.send('/graphql', bo)
  expect(await next()).toMatchObject([{ type: 'data', id: 1, payload: bo.json }])
  mocks.reset()
  expect(await next()).toEqual([1000])
})
