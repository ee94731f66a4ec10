import path from 'node:path'
import { loadMocks } from 'mockweave'
import { expect, test } from 'vitest'
import { cliIn } from './cli'

const stub = (request, priority = 5) => JSON.stringify({ priority, request, response: { body: 'hit' } }, undefined, 2)
const FILES = {
  'stubs/mappings/wide.json': stub({ method: 'GET', urlPathPattern: '/users/.*' }, 1),
  'stubs/mappings/narrow.json': stub({ method: 'GET', urlPath: '/users/me' }),
  'stubs/mappings/search.json': stub({ method: 'GET', urlPath: '/search', queryParameters: { q: { equalTo: 'tea' } } }),
}

test('check finds a WireMock stub that another shadows', async () => {
  const { stdout } = await cliIn(FILES).run('check stubs')
  expect(stdout).toMatch(/narrow.json:1:1 {2}warning: GET \/users\/me is never reached.*wide.json:1/)
  expect(stdout).toContain('0 errors, 1 warning')
})

test('request reports the near miss of a WireMock stub', async () => {
  const { stderr } = await cliIn(FILES).run('request stubs GET /search?q=coffee')
  expect(stderr).toContain(
    'Closest: stubs/mappings/search.json:1  GET /search\n  ✓ method, path\n  ✗ query.q   expected "tea", got "coffee"',
  )
})

test('coverage counts WireMock stubs', async () => {
  const cli = cliIn(FILES)
  const mocks = await loadMocks(path.join(cli.folder, 'stubs'), { root: cli.folder, coverage: true })
  await mocks.handle(new Request('http://api.test/search?q=tea'))
  mocks.close()
  expect((await cli.run('coverage')).stdout).toMatch(
    /unused +stubs\/mappings\/narrow.json:1[^]* 1 +stubs\/mappings\/search.json:1[^]*1 of 3 used/,
  )
})
