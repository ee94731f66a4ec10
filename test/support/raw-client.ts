import net from 'node:net'

const UPGRADE =
  'Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=='

/** Sends `GET /x` and the opening of a socket at `/live` in one write, and gives all up to the second answer's head. */
export async function requestThenUpgrade(port: number) {
  const socket = net.connect(port, '127.0.0.1')
  socket.write(`GET /x HTTP/1.1\r\nHost: a\r\n\r\nGET /live HTTP/1.1\r\nHost: a\r\n${UPGRADE}\r\n\r\n`)
  let received = ''
  for await (const chunk of socket) if ((received += chunk).split('\r\n\r\n').length > 2) break
  return received
}
