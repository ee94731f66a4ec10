// Holds 200 connections to `mockweave serve` on loopback for 100,000 requests, and checks every answer and its memory.
import { execFileSync } from 'node:child_process'
import http from 'node:http'
import path from 'node:path'
import { text } from 'node:stream/consumers'
import { startServer } from './servers.mjs'
import { write } from './workspace.mjs'

const [CONNECTIONS, REQUESTS, SAMPLES] = [200, 100_000, 10]
const file = write(
  'serve.yml',
  `mapping:\n  - request: POST /echo/:id\n    response: { json: { id: '{{number params.id}}', sent: '{{json.n}}' } }\n`,
)
const cli = path.join(import.meta.dirname, '../dist/node/cli.cjs')
const server = await startServer(process.execPath, [cli, 'serve', file, '--port', '0'], /:(\d+)\n/)
const agent = new http.Agent({ keepAlive: true, maxSockets: CONNECTIONS })
const sockets = new Set()

const send = (n) =>
  new Promise((resolve, reject) => {
    const request = http.request(
      `${server.origin}/echo/${n}`,
      { method: 'POST', agent, signal: AbortSignal.timeout(30_000) },
      (response) => resolve(text(response)),
    )
    request
      .on('socket', (socket) => sockets.add(socket))
      .on('error', reject)
      .end(`{"n":${n}}`)
  })

let [sent, wrong] = [0, 0]
const memory = []
const start = performance.now()
await Promise.all(
  Array.from({ length: CONNECTIONS }, async () => {
    while (sent < REQUESTS) {
      const n = ++sent
      if ((await send(n)) !== `{"id":${n},"sent":${n}}`) wrong++
      if (n % (REQUESTS / SAMPLES) === 0)
        memory.push(Math.round(execFileSync('ps', ['-o', 'rss=', '-p', String(server.pid)]) / 1024))
    }
  }),
)
const seconds = (performance.now() - start) / 1000
server.stop()
agent.destroy()

const growth = memory.at(-1) / memory[SAMPLES / 2 - 1]
console.log(
  `${REQUESTS} requests over ${sockets.size} connections, ${wrong} wrong, ${Math.round(REQUESTS / seconds)} a second, Node ${process.version}`,
)
console.log(`Resident MB at each tenth: ${memory.join(' ')} (the last is ${growth.toFixed(2)}× the fifth)`)
process.exitCode = wrong > 0 || growth > 1.15 ? 1 : 0
