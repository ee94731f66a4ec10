import { once } from 'node:events'
import { ws } from 'msw'
import { WebSocket } from 'undici'
import { afterAll, beforeAll, onTestFinished, vi } from 'vitest'
import { WebSocketServer } from 'ws'
import { compareWithMsw } from './harness'

beforeAll(() => void vi.stubGlobal('WebSocket', WebSocket))
afterAll(() => void vi.unstubAllGlobals())

const link = ws.link('*/rooms/:id')

/** Opens a socket to a real echo server, sends `data`, and gives all that the client sees until the word "last" or the end. */
const talk =
  (listeners, data: unknown = 'last', options?) =>
  async ({ listen }) => {
    const real = new WebSocketServer({ port: 0, host: '127.0.0.1' })
    real.on('connection', (socket) => socket.on('message', (message) => socket.send(`real ${message}`)))
    onTestFinished(() => void (real.clients.forEach((client) => client.terminate()), real.close()))
    await once(real, 'listening')
    const origin = `ws://127.0.0.1:${real.address().port}`
    listen(
      listeners.map((listener) => link.addEventListener('connection', (connection) => listener(connection, link))),
      options,
    )

    const socket = new globalThis.WebSocket(`${origin}/rooms/7`, ['chat'])
    const seen: unknown[] = []
    await new Promise((resolve) => {
      socket.onopen = () => socket.send(data as string)
      socket.onmessage = (event) => seen.push(event.data) && /last/.test(event.data) && resolve(undefined)
      socket.onerror = (event) => resolve(seen.push(['error', event.cause?.message]))
      socket.onclose = ({ code, reason }) => resolve(seen.push([code, reason]))
    })
    const result = [seen.slice(), real.clients.size]
    socket.close()
    return result
  }
const onMessage =
  (react) =>
  ({ client }, link) =>
    client.addEventListener('message', (event) => react(event, client, link))
const echo = (prefix) => onMessage(({ data }, client) => client.send(prefix + data))

compareWithMsw({
  'an echo': talk([echo('')]),
  'parameters and protocols': talk([
    ({ client, params, info }) => client.send(JSON.stringify([params.id, info, 'last'])),
  ]),
  'each handler gets the socket': talk([onMessage((_, client) => client.send('first')), echo('second ')]),
  stopPropagation: talk([
    onMessage((event, client) => (event.stopPropagation(), client.send('last'))),
    echo('second '),
  ]),
  'a Blob stays one': talk(
    [onMessage(({ data }, client) => client.send(`${data instanceof Blob} last`))],
    new Blob(['x']),
  ),
  'a broadcast': talk([onMessage((_, __, link) => setTimeout(() => link.broadcast('to all at last'), 10))]),
  'a close with a code': talk([onMessage((_, client) => client.close(4001, 'bye'))]),
  'the real server': talk([({ server }) => server.connect()]),
  'a changed message for the real server': talk([
    ({ client, server }) => {
      server.connect()
      client.addEventListener('message', (event) => (event.preventDefault(), server.send('changed last')))
    },
  ]),
  'a listener that throws': talk([() => JSON.parse('')]),
  unhandled: talk([]),
  'unhandled with error': talk([], 'last', { onUnhandledRequest: 'error' }),
})
