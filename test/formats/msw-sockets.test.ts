import { once } from 'node:events'
import { setupMockServer, ws } from 'mockweave'
import { WebSocket as UndiciSocket } from 'undici'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket as WsSocket, WebSocketServer } from 'ws'

const link = ws.link('*/rooms/:id')
const connected = (listener) => link.addEventListener('connection', listener)
const onMessage = (react) =>
  connected((connection) => connection.client.addEventListener('message', (event) => react(event, connection)))

async function echoServer() {
  const real = new WebSocketServer({ port: 0, host: '127.0.0.1' })
  real.on('connection', (socket) =>
    socket.on('message', (text) => (`${text}` === 'end' ? socket.close(4002, 'done') : socket.send(`real ${text}`))),
  )
  onTestFinished(() => void (real.clients.forEach((client) => client.terminate()), real.close()))
  await once(real, 'listening')
  return { real, url: `ws://127.0.0.1:${real.address().port}/rooms/7` }
}

describe.each([WsSocket, UndiciSocket])('client %#', (Socket) => {
  async function open(url) {
    const socket = Object.assign(new Socket(url, ['chat']), { binaryType: 'arraybuffer' })
    const seen: unknown[] = []
    socket.onmessage = ({ data }) => seen.push(typeof data === 'string' ? data : [...new Uint8Array(data)])
    socket.onclose = ({ code, reason }) => seen.push({ code, reason })
    await new Promise((resolve) => (socket.onopen = socket.onerror = resolve))
    return { socket, seen }
  }

  test('each matching handler gets the socket, and what they send arrives in order', async () => {
    const { real, url } = await echoServer()
    const mocks = setupMockServer([
      ws.link('/other').addEventListener('connection', ({ client }) => client.send('never')),
      connected(({ client, params, info }) => {
        client.send(new Blob([new Uint8Array([1])]))
        client.send(`${params.id} ${info.protocols}`)
      }),
      onMessage(({ data }, { client }) => (client.send(data), client.close(4001, 'bye'))),
    ])
    const { socket, seen } = await open(url)
    await mocks.send('/rooms/7', { body: 'pushed' })
    socket.send(new Uint8Array([2, 3]))
    await expect.poll(() => seen).toEqual([[1], '7 chat', 'pushed', [2, 3], { code: 4001, reason: 'bye' }])
    expect([socket.protocol, real.clients.size]).toEqual(['chat', 0])
    expect(mocks.messages().map(({ bytes }) => [...bytes])).toEqual([[2, 3]])
  })

  test("a handler hears of the client's close", async () => {
    const closes: unknown[] = []
    setupMockServer(connected(({ client }) => client.addEventListener('close', (event) => closes.push(event.code))))
    ;(await open((await echoServer()).url)).socket.close(4000)
    await expect.poll(() => closes).toEqual([4000])
  })

  test('server.connect() forwards both ways, unless a listener prevents it', async () => {
    setupMockServer([
      connected(({ server }) => server.connect()),
      onMessage((event, { server }) => event.data === 'old' && (event.preventDefault(), server.send('new'))),
    ])
    const { socket, seen } = await open((await echoServer()).url)
    for (const text of ['a', 'old', 'end']) socket.send(text)
    await expect.poll(() => seen).toEqual(['real a', 'real new', { code: 4002, reason: 'done' }])
  })

  test('a reset closes the socket', async () => {
    const mocks = setupMockServer(connected(() => {}))
    const { seen } = await open((await echoServer()).url)
    mocks.reset()
    await expect.poll(() => seen).toEqual([{ code: 1000, reason: '' }])
  })

  test('a listener that throws fails the test', async () => {
    const mocks = setupMockServer(connected(() => JSON.parse('')))
    await open((await echoServer()).url)
    await expect(mocks.verify()).rejects.toThrow(/JSON[^]*socket \*\/rooms\/:id/)
  })

  test('the report names the handler that a socket has missed', async () => {
    const { real, url } = await echoServer()
    const mocks = setupMockServer(connected(() => {}))
    await open(url.replace('rooms', 'room'))
    await expect(mocks.verify()).rejects.toThrow('expected */rooms/:id, got ws://')
    expect(real.clients.size).toBe(0)
  })
})
