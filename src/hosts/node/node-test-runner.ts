import { executionAsyncResource } from 'node:async_hooks'
import { createRequire } from 'node:module'
import type { Runner } from '../runners/runner'

/** The runner for `node:test`, if the process has loaded that. */
export function nodeTestRunner(): Runner | undefined {
  const { moduleLoadList } = process as { moduleLoadList?: string[] }
  if (!moduleLoadList?.includes('NativeModule test')) return undefined
  const { before, after, afterEach } = createRequire(import.meta.url)('node:test') as typeof import('node:test')
  // The body of a `describe` runs at once, as its suite's own asynchronous resource, while its tests run later.
  const isInSuite = executionAsyncResource().constructor.name === 'Suite'
  let hasCollected = false
  if (isInSuite) queueMicrotask(() => (hasCollected = true))
  return {
    // Inside a test, `after` and `afterEach` attach to that test, so it needs no case of its own.
    isInTest: () => hasCollected,
    isCollecting: () => isInSuite,
    onEnter: (hook) => before(() => hook()),
    afterEach: (hook) => afterEach(() => hook()),
    afterAll: (hook) => after(() => hook()),
    afterThisTest: (hook) => after(() => hook()),
  }
}
