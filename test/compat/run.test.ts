import fs from 'node:fs'
import path from 'node:path'
import { afterEach, beforeAll, beforeEach, expect, inject, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'
import { watching } from '../support/process'
import { freePort, startServer } from '../support/server'

const MOCKS = 'mapping: [{ request: GET /ping, response: { body: pong } }]'
const APP = 'fetch(`${process.env.API}/ping`).then((response) => response.text()).then(console.log)'

let api: Awaited<ReturnType<typeof startServer>>
beforeEach(async () => void (api = await startServer()))
afterEach(() => expect(api.seen).toEqual([]))

let project: Consumer
beforeAll(async () => {
  project = await createConsumer({ packages: ['bun@1', '@yarnpkg/cli-dist@4', 'next@15', 'react@19', 'react-dom@19'] })
  project.write('mocks.yml', MOCKS)
  project.write('app.js', APP)
})
const printed = async (line: string | string[], env = {}) => project.succeed(line, { API: api.url, ...env })

test('run mocks a program under Bun', async () => {
  expect(await printed('mockweave run mocks.yml -- bun app.js')).toBe('pong\n')
  project.write('http.js', "require('node:http').get(`${process.env.API}/ping`, (body) => body.pipe(process.stdout))")
  expect(await printed('mockweave run mocks.yml -- bun http.js')).toBe('pong')
})

test("run works under Yarn's Plug'n'Play", async () => {
  // Outside the project, so that no node_modules lies above it.
  const folder = fs.mkdtempSync(path.join(inject('scratch'), 'pnp-'))
  const manifest = JSON.stringify({ dependencies: { mockweave: `file:${inject('tarball')}` } })
  for (const [name, text] of Object.entries({
    'package.json': manifest,
    'yarn.lock': '',
    'mocks.yml': MOCKS,
    'app.js': APP,
  }))
    fs.writeFileSync(path.join(folder, name), text)
  const registry = (await project.succeed('npm config get registry')).trim()
  const env = {
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
  }
  await printed(['yarn', '--cwd', folder, 'install'], env)
  expect(fs.existsSync(path.join(folder, '.pnp.cjs'))).toBe(true)
  expect(await printed(['yarn', '--cwd', folder, ...'mockweave run mocks.yml -- node app.js'.split(' ')], env)).toBe(
    'pong\n',
  )
})

test('run works in Next.js 15 beside another --require', async () => {
  project.write('other.cjs', "globalThis.other = 'other'")
  project.write(
    'app/route.js',
    'export const GET = async () => new Response(`${globalThis.other} ${await (await fetch(`${process.env.API}/ping`)).text()}`)',
  )
  const PORT = String(await freePort())
  const env = { API: api.url, PORT, NODE_OPTIONS: '--require ./other.cjs', NEXT_TELEMETRY_DISABLED: '1' }
  await watching(project.start('mockweave run mocks.yml -- next dev', env)).prints(/Ready in/)
  expect(await (await fetch(`http://localhost:${PORT}`)).text()).toBe('other pong')
})
