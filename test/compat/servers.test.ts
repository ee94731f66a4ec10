import fs from 'node:fs'
import path from 'node:path'
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'
import { specsOf } from '../support/playwright'
import { watching } from '../support/process'
import { freePort, startServer } from '../support/server'

let env: Record<string, string>
let strays: string[]
beforeEach(async () => {
  strays = []
  const api = await startServer(({ url, headers }, response) => {
    if (!/^\/(meant|favicon)/.test(url!) || JSON.stringify(headers).includes('mockweave')) strays.push(url!)
    response.end('real')
  })
  env = { API: api.url, NEXT_PUBLIC_API: api.url, PORT: String(await freePort()), NEXT_TELEMETRY_DISABLED: '1' }
})
afterEach(() => expect(strays).toEqual([]))

/** The number of tests that passed, and what the others said. */
async function play(project: Consumer, filter = '', more = {}) {
  const line = `playwright test ${filter} --workers=2 --timeout=90000 --reporter=json`.split(/ +/)
  const { stdout } = await project.run(line, { ...env, ...more })
  const report = JSON.parse(stdout)
  const results = specsOf(report)
  const failures = results
    .filter(({ status }) => status !== 'passed')
    .map(({ title, error }) => `${title}: ${error?.message}`)
  return [results.length - failures.length, ...failures, ...report.errors]
}
const swallowed = expect.stringMatching(/^FAILS.*No mock matched \w+ http:\S+\/v1\/(reader|who)\n\nClosest/)

describe('a server of any kind', () => {
  let project: Consumer
  beforeAll(async () => {
    const packages = ['@playwright/test@1.66', 'axios@1', 'express@5', 'vite@8']
    project = await createConsumer({ from: ['fixtures/servers'], packages })
  })

  test('node:http with axios', async () => {
    expect(await play(project, '', { SERVER: 'plain.js' })).toEqual([24, swallowed])
  })

  test("Vite's server rendering under Express", async () => {
    expect(await play(project, 'any', { SERVER: 'rendered.js' })).toEqual([20, swallowed])
  })
})

describe('Next.js', () => {
  let project: Consumer
  beforeAll(async () => {
    project = await createConsumer({ from: ['examples/library', 'fixtures/next'], node: 24 })
  })
  const start = (line: string) => watching(project.start(line, env)).prints(/Ready in/)
  const pageAt = async (target: string) => (await fetch(`http://localhost:${env.PORT}${target}`)).text()
  const edit = async (word: string) => {
    project.write('app/page.js', project.read('app/page.js').replace(/<main.*>/, `<main id="${word}">`))
    await vi.waitFor(async () => expect(await pageAt('/')).toContain(word), { timeout: 60_000, interval: 200 })
  }

  test('next dev, also after an edit', async () => {
    await start('mockweave run mocks.yml -- next dev')
    // Compiled first, or that would reload the pages of running tests.
    for (const target of ['/', '/about', '/api/reader', '/gate', '/regenerated/1']) await pageAt(target)
    expect(await play(project, 'library unmatched')).toEqual([22, swallowed])
    await edit('edited')
    expect(await play(project)).toEqual([26, swallowed])
  })

  test('next start, which keeps no mocked answer in its cache', async () => {
    await project.succeed('mockweave run mocks.yml -- next build', env)
    await start('mockweave run mocks.yml -- next start')
    expect(await play(project)).toEqual([26, swallowed])
    const kept = fs.readdirSync(path.join(project.folder, '.next'), { recursive: true, encoding: 'utf8' })
    expect(kept.filter((name) => /fetch-cache\/.|regenerated\/1/.test(name))).toEqual([])
  })

  test('setupMockServer in instrumentation.js outlasts an edit', async () => {
    project.write(
      'instrumentation.js',
      `export async function register() {
         if (process.env.NEXT_RUNTIME === 'nodejs') (await import('mockweave')).setupMockServer('mocks.yml')
       }`,
    )
    project.write(
      'app/unmocked/route.js',
      'export const GET = () => fetch(`${process.env.API}/none`).catch((error) => new Response(error.message))',
    )
    await start('next dev')
    expect(await pageAt('/')).toContain('Middlemarch')
    await edit('again')
    expect([await pageAt('/'), await pageAt('/unmocked')]).toEqual([
      expect.stringContaining('Middlemarch'),
      expect.stringContaining('No mock matched'),
    ])
  })
})
