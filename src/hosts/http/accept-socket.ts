import type { IncomingMessage } from 'node:http'
import { WebSocketServer } from 'ws'
import { headerOf, type HttpReply } from '../../engine/reply'

/** Completes the handshake of a request that a socket entry has accepted, and carries its messages. */
export function acceptSocket(request: IncomingMessage, { headers, converse }: HttpReply, maxPayload: number): void {
  const handleProtocols = (): string | false => headerOf(headers, 'sec-websocket-protocol') ?? false
  const server = new WebSocketServer({ noServer: true, clientTracking: false, handleProtocols, maxPayload })
  server.handleUpgrade(request, request.socket, Buffer.alloc(0), (socket) => {
    const mock = converse!({
      send: (data) => socket.send(data),
      close: (code, reason) => (code === 1006 ? socket.terminate() : socket.close(code, reason)),
    })
    socket.on('message', (data: Buffer, isBinary) => mock.send(isBinary ? data : data.toString()))
    // An error is followed by a close.
    socket.on('close', (code, reason) => mock.close(code, reason.toString())).on('error', () => {})
  })
}
