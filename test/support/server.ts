import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

type Handler = (request: http.IncomingMessage, response: http.ServerResponse, body: Buffer) => void

const echo: Handler = ({ method, url, headers }, response, body) => {
  response.setHeader('content-type', 'application/json')
  response.end(JSON.stringify({ method, url, headers, body: body.toString() }))
}

/** A real server on loopback, which stops when the test ends. By default it describes each request as JSON. */
export async function startServer(handler = echo) {
  const seen: string[] = []
  const server = http.createServer(async (request, response) => {
    seen.push(`${request.method} ${request.url}`)
    handler(request, response, await buffer(request))
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  const { port } = server.address() as AddressInfo
  const stop = () => new Promise<void>((resolve) => server.close(() => resolve()).closeAllConnections())
  onTestFinished(stop)
  return { server, port, url: `http://127.0.0.1:${port}`, seen, stop }
}

export async function freePort() {
  const { port, stop } = await startServer()
  await stop()
  return port
}
