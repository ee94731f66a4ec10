import { execFileSync } from 'node:child_process'
import path from 'node:path'
import { NODE, restFile, WORK, write } from './workspace.mjs'

const FILES = 50

const SETUPS = {
  mockweave: () => `import { setupMockServer } from 'mockweave'\nsetupMockServer(${JSON.stringify(restFile(100))})`,
  msw2: () => `import { http, HttpResponse } from 'msw'
import { setupServer } from 'msw/node'
import { afterAll, afterEach, beforeAll } from 'vitest'
const server = setupServer(...Array.from({ length: 100 }, (_, n) => http.get(\`https://api.test/things\${n}/:id\`, () => HttpResponse.json({ n, name: 'thing' }))))
beforeAll(() => server.listen())
afterEach(() => server.resetHandlers())
afterAll(() => server.close())`,
}

const TESTS = `import { expect, test } from 'vitest'
test.for([5, 15, 25, 35, 45, 55, 65, 75, 85, 95])('thing %i', async (n) => {
  expect(await (await fetch(\`https://api.test/things\${n}/1\`)).json()).toEqual({ n, name: 'thing' })
})`

/** Writes a Vitest suite for a contender, and returns the function that times one run of it. */
export function vitestSuite(contender) {
  write(`suite-${contender}/setup.js`, SETUPS[contender]())
  write(`suite-${contender}/vitest.config.js`, "export default { test: { setupFiles: ['setup.js'] } }")
  for (let n = 0; n < FILES; n++) write(`suite-${contender}/file${n}.test.js`, TESTS)
  return () => {
    const start = performance.now()
    execFileSync(NODE, [path.join(import.meta.dirname, 'node_modules/vitest/vitest.mjs'), 'run'], {
      cwd: path.join(WORK, `suite-${contender}`),
    })
    return performance.now() - start
  }
}
