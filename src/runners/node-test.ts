import { createHook, executionAsyncResource } from 'node:async_hooks'
import type { TestContext } from 'node:test'
import type { TestPlace } from '../instance/test-place'
import { endingLast } from './finally-hooks'
import { runAll, warnOfNoHooks, type Hook, type Lifecycle, type Runner } from './runner'
import { runnerModule } from './runner-module'

type NodeTest = typeof import('node:test')

let api: NodeTest | undefined
/** Whether our hooks reach every test. They do not if they were first added inside a suite. */
let isAtRoot = false
/** The tests that are running, each with what is to follow it. */
const running = new Map<object, ReturnType<typeof endingLast> & { own: Hook[] }>()
/** The instances whose file or suite is running. */
const entered = new Set<Lifecycle>()
const endings = (): Hook[] => [...entered].map(({ endTest }) => endTest)

/** `undefined` if this version of Node does not tell. */
export function isNodeTestLoaded(): boolean | undefined {
  const { moduleLoadList: loaded, execArgv } = process as NodeJS.Process & { moduleLoadList?: string[] }
  // The runner is then at work in this process, though no test file has imported the module yet.
  const runsFilesHere =
    execArgv.includes('--test') && /test-isolation[= ]none/.test(`${execArgv.join(' ')} ${process.env.NODE_OPTIONS}`)
  return loaded?.includes(runsFilesHere ? 'NativeModule internal/test_runner/harness' : 'NativeModule test')
}

/**
 * Adds root hooks, if the process has loaded `node:test`. A hook that is added inside another hook belongs to that one
 * and ends with it, so an instance made there needs hooks that were added earlier.
 */
function addHooks(): NodeTest | undefined {
  const place = currentPlace()
  if (!isNodeTestLoaded() || isAtRoot || (api && (running.size > 0 || place.startsWith('Test')))) return api
  if (place === 'TestHook') throw new Error('To call setupMockServer in a hook, import node:test before mockweave')
  isAtRoot = place !== 'Suite' && place !== 'Test'
  api = runnerModule<NodeTest>('node:test')
  api.beforeEach((test) => {
    if (running.has(test)) return
    const own: Hook[] = []
    const ending = endingLast(
      (hook) => (test as TestContext).after(() => hook()),
      () => (running.delete(test) ? runAll([...own, ...endings()]) : undefined),
    )
    running.set(test, { ...ending, own })
    ending.beforeEach()
  })
  api.afterEach((test) => running.get(test)?.afterEach())
  // For a first import inside a test, where the two hooks above reach only its subtests.
  api.after(() => runAll([...entered].map(({ endFile }) => endFile)))
  return api
}

// Until its first `await`, a suite, a test or a hook runs as its own asynchronous resource.
function currentPlace(): string {
  return executionAsyncResource().constructor.name
}

function currentTest(): TestPlace {
  const names = [...running.keys()].map((test) => (test as TestContext).fullName)
  const isConcurrent = names.some((name, index) => index > 0 && !name.startsWith(`${names[index - 1]} > `))
  return { file: process.argv[1], titles: names.slice(-1), isConcurrent }
}

export function nodeTestRunner(): Runner | undefined {
  const hooks = addHooks()
  if (!hooks) return undefined
  const place = currentPlace()
  // The body of a `describe` runs at once, and its tests later.
  let hasCollected = false
  const collected = Promise.resolve().then(() => (hasCollected = true))
  return {
    isInTest: () => hasCollected,
    currentTest,
    attach: (lifecycle) => {
      if (place === 'Suite') {
        lifecycle.wait()
        hooks.before(() => (entered.add(lifecycle), lifecycle.enter()))
        // By then the user's hooks have been added.
        void collected.then(() => hooks.after(() => lifecycle.finish().finally(() => entered.delete(lifecycle))))
      } else if (place === 'Test' && running.size !== 1) hooks.after(() => lifecycle.finish())
      else if (running.size > 0) [...running.values()].at(-1)!.own.push(lifecycle.finish)
      // It ends with the process. The root's `after` comes too early where the file has a top-level `await`.
      else entered.add(lifecycle)
    },
  }
}

/** For an instance that is made before `node:test` is loaded, if it ever is: in a module given to `--import`. */
export const nodeTestToCome: Runner = {
  isInTest: () => false,
  currentTest: () => api && currentTest(),
  attach: (lifecycle) => {
    if (!process.env.NODE_TEST_CONTEXT) return warnIfTestsFollow()
    entered.add(lifecycle)
    // Loading it ourselves would make a test run of a program that a test has started.
    let tests = 0
    const watch = createHook({
      init: (_, type) => {
        // The first is the root, and the second has yet to take over its hooks.
        if (type !== 'Test' || ++tests !== 2) return
        watch.disable()
        addHooks()
      },
    }).enable()
  },
}

let isWatchingExit = false

function warnIfTestsFollow(): void {
  if (isWatchingExit) return
  isWatchingExit = true
  process.once('beforeExit', () => {
    if (isNodeTestLoaded() && !api)
      warnOfNoHooks('Run node with --test and load the module with --import, or import node:test before mockweave.')
  })
}
