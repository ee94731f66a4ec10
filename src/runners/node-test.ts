import { executionAsyncResource } from 'node:async_hooks'
import { createRequire } from 'node:module'
import { runAll, type Hook, type Runner } from './runner'

type NodeTest = typeof import('node:test')

interface RootHooks {
  api: NodeTest
  /** The tests that are running, each with what is to follow it. */
  running: Map<object, Hook[]>
  afterEach: Hook[]
}

let root: RootHooks | undefined

/**
 * Adds root hooks, if the process has loaded `node:test`. A hook that is added inside another hook belongs to that one
 * and ends with it, so an instance made there needs hooks that were added earlier.
 */
export function attachToNodeTest(): RootHooks | undefined {
  const { moduleLoadList } = process as { moduleLoadList?: string[] }
  if (root || !moduleLoadList?.includes('NativeModule test')) return root
  if (currentPlace() === 'TestHook')
    throw new Error('To call setupMockServer in a hook, import node:test before mockweave')
  const { api, running, afterEach } = (root = {
    api: createRequire(import.meta.url)('node:test'),
    running: new Map(),
    afterEach: [],
  } as RootHooks)
  api.beforeEach((test) => void running.set(test, []))
  api.afterEach((test) => {
    const own = running.get(test) ?? []
    running.delete(test)
    return runAll([...own, ...afterEach])
  })
  // For a first import inside a test, where the two hooks above reach only its subtests.
  api.after(() => runAll(afterEach))
  return root
}

// Until its first `await`, a suite, a test or a hook runs as its own asynchronous resource.
function currentPlace(): string {
  return executionAsyncResource().constructor.name
}

export function nodeTestRunner(): Runner | undefined {
  const hooks = attachToNodeTest()
  if (!hooks) return undefined
  const { api, running, afterEach } = hooks
  const place = currentPlace()
  const isInSuite = place === 'Suite'
  // The body of a `describe` runs at once, and its tests later.
  let hasCollected = false
  void Promise.resolve().then(() => (hasCollected = true))
  return {
    isInTest: () => (isInSuite ? hasCollected : place === 'Test' || running.size > 0),
    isCollecting: () => isInSuite,
    onEnter: (hook) => api.before(() => hook()),
    afterEach: (hook) => (isInSuite ? api.afterEach(() => hook()) : void afterEach.push(hook)),
    // Else it ends with the file's process. The root's `after` comes too early where the file has a top-level `await`.
    afterAll: (hook) => (isInSuite ? api.after(() => hook()) : undefined),
    afterThisTest: (hook) =>
      place === 'Test' ? api.after(() => hook()) : void [...running.values()].at(-1)!.push(hook),
  }
}
