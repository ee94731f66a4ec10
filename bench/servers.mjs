import { spawn, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { WORK, write } from './workspace.mjs'

/** Starts a server on a free port of loopback, and resolves once it has printed that port. */
export function startServer(command, args, portPattern) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] })
  process.once('exit', () => child.kill())
  return new Promise((resolve, reject) => {
    let output = ''
    child.once('exit', () => reject(new Error(`${command} ended early:\n${output}`)))
    child.stdout.on('data', (chunk) => {
      const port = portPattern.exec((output += stripVTControlCharacters(String(chunk))))?.[1]
      if (port) resolve({ origin: `http://127.0.0.1:${port}`, pid: child.pid, stop: () => child.kill() })
    })
  })
}

/** `undefined` where there is no Java. */
export function startWireMock(count) {
  if (spawnSync('java', ['-version']).status !== 0) return undefined
  const stub = (n) => ({
    request: { method: 'GET', urlPathPattern: `/things${n}/[^/]+` },
    response: { jsonBody: { n, name: 'thing' } },
  })
  // WireMock tries the last stub first.
  write(
    'wiremock/mappings/stubs.json',
    JSON.stringify({ mappings: Array.from({ length: count }, (_, n) => stub(count - 1 - n)) }),
  )
  const folder = path.join(import.meta.dirname, 'node_modules/wiremock/build')
  const jar = path.join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('.jar')),
  )
  const flags = [
    '--bind-address',
    '127.0.0.1',
    '--port',
    '0',
    '--no-request-journal',
    '--root-dir',
    path.join(WORK, 'wiremock'),
  ]
  return startServer('java', ['-jar', jar, ...flags], /port:\s+(\d+)\s/)
}
