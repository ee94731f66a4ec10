import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'
import { startServer } from '../support/server'

const NODE = path.resolve('node_modules/.cache/windows-node/node.exe')
const CLI = 'node_modules/mockweave/dist/node/cli.cjs'
const isAtHand = fs.existsSync(NODE) && spawnSync('wine', ['--version']).status === 0

describe.runIf(isAtHand)("Windows' Node under Wine, which scripts/install-wine.mjs installs", () => {
  let project: Consumer
  const envOf = () => ({
    PATH: process.env.PATH,
    HOME: project.folder,
    WINEPREFIX: `${project.folder}/.wine`,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
  })

  /** The output goes to a file, since a Unix pipe gives EBADF. */
  async function wine(args: string[], env = {}) {
    const log = fs.openSync(path.join(project.folder, 'out.log'), 'w')
    const child = spawn('wine', args, { cwd: project.folder, env: { ...envOf(), ...env }, stdio: ['ignore', log, log] })
    const [code] = await once(child, 'exit')
    fs.closeSync(log)
    return { code, output: project.read('out.log') }
  }
  const node = (line: string, env = {}) => wine([NODE, ...line.split(' ')], env)

  beforeAll(async () => {
    project = await createConsumer({ from: ['fixtures/windows'] })
    await wine(['winecfg', '-v', 'win10'])
  })
  // It ends the processes of this prefix alone.
  afterAll(() => void spawnSync('wineserver', ['-k'], { env: envOf() }))

  test('check and request', async () => {
    expect(await node(`${CLI} check mocks.yml`)).toEqual({ code: 0, output: 'No problems in mocks.yml\n' })
    expect(await node(`${CLI} request .\\mocks.yml GET /ping`)).toEqual({
      code: 0,
      output: 'pong\n200 from mocks.yml:2  GET /ping\n',
    })
  })

  test('run, also for a child with its own environment', async () => {
    const { url, seen } = await startServer()
    const result = await node(`${CLI} run mocks.yml -- Z:${NODE} get.mjs ${url}`)
    expect([result, seen]).toEqual([{ code: 0, output: 'win32 pong\nwin32 pong\n' }, []])
  })

  test('a recording replays after a checkout with CRLF', async () => {
    const { url, seen } = await startServer((_, response) => response.end('real'))
    expect((await node('record.mjs', { REAL: url, MOCKWEAVE_RECORD: '1' })).output).toContain('Recorded 2 requests')
    const bodies = fs.readdirSync(path.join(project.folder, 'recorded.bodies')).map((name) => `recorded.bodies/${name}`)
    for (const name of ['recorded.yml', ...bodies]) project.write(name, project.read(name).replaceAll('\n', '\r\n'))
    expect([await node('record.mjs', { REAL: url }), seen.length]).toEqual([{ code: 0, output: 'real\nreal\n' }, 2])
  })

  test('node:test, with cold caches and with warm ones', async () => {
    const { url, seen } = await startServer()
    const cache = path.join(project.folder, 'node_modules/.cache/mockweave')
    fs.rmSync(cache, { recursive: true, force: true })
    const stamps = []
    for (const _ of ['cold', 'warm']) {
      const { code, output } = await node('--test --test-reporter=tap mocks.test.mjs', { REAL: url })
      expect([code, output]).toEqual([1, expect.stringMatching(/\nok 1 - is answered[^]*not ok 2[^]*No mock matched/)])
      stamps.push(fs.readdirSync(cache).map((name) => `${name} ${fs.statSync(path.join(cache, name)).mtimeMs}`))
    }
    expect(stamps[0]).toEqual([expect.any(String), expect.any(String)])
    expect([stamps[1], seen]).toEqual([stamps[0], []])
  })
})
