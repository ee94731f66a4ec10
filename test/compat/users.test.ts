import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'

let project: Consumer
beforeAll(async () => {
  const packages = `openid-client@6 jose@6 jwks-rsa@3 jsonwebtoken@9 @playwright/test@1.66
    jest@29 jest-environment-jsdom@29 vitest@4 happy-dom@21`.split(/\s+/)
  project = await createConsumer({ from: ['fixtures/users'], packages })
})

test('openid-client completes a code flow with PKCE, and jose and jwks-rsa verify its tokens', async () => {
  expect(await project.succeed('node openid.mjs')).toBe('done\n')
})

test.for([
  'jest --env=jsdom',
  'vitest run --globals --environment=jsdom',
  'vitest run --globals --environment=happy-dom',
])('users sign in under %s', async (command) => {
  expect(await project.succeed(`${command} page.test`)).toMatch(/Tests:? +3 passed/)
})

test('users sign in under Playwright', async () => {
  expect(await project.succeed('playwright test browser.spec')).toContain('2 passed')
})

test('processes that start together agree on one new key', async () => {
  const script = `require('mockweave').loadMocks('mocks.yml')
    .then((mocks) => mocks.handle(new Request('https://id.test/.well-known/jwks.json')))
    .then((response) => response.text()).then(console.log)`
  const keyUnder = (folder) => {
    fs.mkdirSync(path.join(project.folder, folder), { recursive: true })
    return project.succeed(['node', '-e', script], { TMPDIR: path.join(project.folder, folder) })
  }
  const [elsewhere, ...together] = await Promise.all(['other', 'tmp', 'tmp', 'tmp', 'tmp'].map(keyUnder))
  expect(new Set(together).size).toBe(1)
  expect(elsewhere).not.toBe(together[0])
})
