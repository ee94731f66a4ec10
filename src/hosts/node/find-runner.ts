import { createRequire } from 'node:module'
import { once } from '../../basics/once'
import { bunRunner } from '../../runners/bun'
import { globalHooksRunner, type HookFunctions } from '../../runners/global-hooks'
import { isJest, jestRunner } from '../../runners/jest'
import { mochaRunner } from '../../runners/mocha'
import { nodeTestRunner, nodeTestToCome } from '../../runners/node-test'
import { warnOfNoHooks, type Runner } from '../../runners/runner'
import { vitestRunner } from '../../runners/vitest'
import { workerState } from '../../runners/vitest/api'
import { callSites } from './caller'
import { nodeRealm } from './realm'

let mocha: Runner | undefined

/** Deno's, or those of another runner that has them as globals, such as Jasmine. */
const otherHooks = once((): Runner | undefined => {
  const hooks = ((globalThis as { Deno?: { test?: object } }).Deno?.test ?? globalThis) as Partial<HookFunctions>
  const hasAll = hooks.beforeAll && hooks.beforeEach && hooks.afterEach && hooks.afterAll
  return hasAll && globalHooksRunner(hooks as HookFunctions)
})

/** Whether the top level of a module other than the main one is running. Bun lists a module once it has run. */
function isInImport(): boolean {
  const file = callSites(50).at(-1)?.getFileName() ?? ''
  return file !== process.argv[1] && !createRequire(import.meta.url).cache[file]?.loaded
}

/** The runner of the tests in this process. Most need it called at import too, while they still take hooks. */
export function findRunner(): Runner | undefined {
  if (isJest()) return jestRunner()
  return vitestRunner() ?? bunRunner(isInImport) ?? (mocha ??= mochaRunner()) ?? otherHooks() ?? nodeTestRunner()
}

/** Where there is no runner that takes hooks: a plain script, or a place that needs a word. */
export function standInRunner(): Runner {
  const remedy = remedyForMissingHooks()
  return remedy ? { isInTest: () => false, attach: () => warnOfNoHooks(remedy) } : nodeTestToCome
}

function remedyForMissingHooks(): string | undefined {
  if (isJest()) return 'Jest takes no hooks once its tests run: import mockweave at the top of the file too.'
  if (nodeRealm !== globalThis && process.env.JEST_WORKER_ID)
    return 'In Jest, move the call from setupFiles to setupFilesAfterEnv.'
  if (workerState()) return 'This version of Vitest does not give mockweave its hooks: set test.globals to true.'
  if (/[\\/]_?mocha(\.js)?$/.test(process.argv[1] ?? '')) return 'In Mocha, load the module with --file, not --require.'
  if ('Deno' in globalThis && callSites(50).some((site) => /[._]test\.\w+$/.test(site.getFileName() ?? '')))
    return 'Use Deno 2.5 or later.'
  return undefined
}
