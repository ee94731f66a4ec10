import fs from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { beforeAll, expect, test } from 'vitest'
import { createConsumer, nodeOf, type Consumer } from '../support/consumer'

const WAYS = ['mocked', 'passedThrough', 'handedOn', 'withoutServers']

/** Each difference that remains, by its name in the docs: the scenarios that show it, and in which ways of playing. */
const DIFFERENCES: Record<string, { scenarios: RegExp; ways: string[] }> = {
  'a turn of the event loop': { scenarios: /an immediate from before/, ways: ['mocked', 'withoutServers'] },
  'a wrong `content-length`': { scenarios: /a wrong length/, ways: ['mocked', 'withoutServers'] },
  'the certificate': { scenarios: /the server's certificate/, ways: WAYS },
  'the HTTP version': { scenarios: /^undici: HTTP\/2/, ways: ['mocked', 'handedOn', 'withoutServers'] },
  'a client that connects by itself': { scenarios: /a connector of its own|by hand/, ways: ['withoutServers'] },
}

let project: Consumer
beforeAll(async () => {
  project = await createConsumer({
    from: ['fixtures/differential'],
    packages: 'axios@1 got@14 undici@7 http-proxy-agent@7 https-proxy-agent@7 selfsigned@5 jsdom@26'.split(' '),
  })
  await project.succeed('node certificate.mjs')
})

test.for([20, 24])('on Node %i, a client sees of the mocks what it sees of a real server', async (node) => {
  const { stdout, stderr } = await project.run([nodeOf(node), 'play.mjs'], { NODE_EXTRA_CA_CERTS: 'cert.pem' })
  expect(stderr.replace(/.*does not know its method.*/g, '')).not.toMatch(/Error|mockweave/)
  expect(stdout).not.toMatch('HANGS')
  const { real, ...played } = JSON.parse(stdout)
  expect(Object.keys(played)).toEqual(WAYS)
  expect(Object.keys(real).length).toBeGreaterThan(400)

  const shown = new Set()
  for (const way of WAYS)
    for (const name of Object.keys(real)) {
      const result = played[way][name]
      // No mock can give such an answer.
      if (name.startsWith('relayed') && /mocked|withoutServers/.test(way)) continue
      const [difference] =
        Object.entries(DIFFERENCES).find(([, { scenarios, ways }]) => scenarios.test(name) && ways.includes(way)) ?? []
      if (!isDeepStrictEqual(result.saw, real[name].saw)) shown.add(difference)
      expect.soft(result, `${way}: ${name}`).toEqual(difference ? { ...result, leaks: 0 } : real[name])
    }
  expect(shown).toEqual(new Set(Object.keys(DIFFERENCES)))
})

test('the docs give the reason for each difference', () => {
  const page = fs.readFileSync('docs/interception.md', 'utf8')
  expect(Object.keys(DIFFERENCES).filter((name) => !page.includes(`| ${name} `))).toEqual([])
})
