import { AsyncLocalStorage } from 'node:async_hooks'
import type { TestPlace } from '../instance/test-place'
import { globalHooksRunner, type HookFunctions } from './global-hooks'
import type { Hook, Runner } from './runner'
import { runnerModule } from './runner-module'

interface Block {
  name: string
  parent?: Block
  concurrent?: boolean
}

interface JestState {
  currentlyRunningTest?: Block | null
  hasStarted?: boolean
  currentDescribeBlock: Block & { hooks: unknown[] }
  rootDescribeBlock: Block & { hooks: unknown[] }
}

// On the global object, so that a copy of mockweave that is loaded after `jest.resetModules()` finds the hooks.
const RUNNER = Symbol.for('mockweave.jest')

let stateKey: symbol | undefined

/** Jest has no public way to ask whether it is there, or whether its tests have started. */
function jestState(): JestState | undefined {
  stateKey ??= Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === 'JEST_STATE_SYMBOL')
  return stateKey && Reflect.get(globalThis, stateKey)
}

export function isJest(): boolean {
  return jestState() !== undefined
}

export function jestRunner(): Runner | undefined {
  const shared = globalThis as { [RUNNER]?: Runner }
  if (shared[RUNNER] || jestState()?.hasStarted !== false) return shared[RUNNER]
  const api = ('afterEach' in globalThis ? globalThis : runnerModule('@jest/globals')) as HookFunctions & {
    test: { concurrent?: object }
  }
  const { expect, beforeAll, beforeEach, afterEach, afterAll } = api
  const hooks = { expect, beforeAll, beforeEach, afterEach: keptLast(afterEach), afterAll: keptLast(afterAll) }
  // The first import may be inside a `describe`.
  const state = jestState()!
  const { currentDescribeBlock } = state
  state.currentDescribeBlock = state.rootDescribeBlock
  const currentTest = (): TestPlace => ({
    file: (expect as { getState(): { testPath?: string } }).getState().testPath,
    titles: titlesOf(jestState()?.currentlyRunningTest),
    isConcurrent: jestState()?.currentlyRunningTest?.concurrent,
  })
  const runner = globalHooksRunner(hooks)
  const suiteOfCaller = followConcurrentTests(api.test)
  const attach: Runner['attach'] = (lifecycle) => {
    const { currentDescribeBlock: suite, hasStarted } = jestState()!
    if (suite.parent && !hasStarted) lifecycle.claimBy(() => isWithin(suiteOfCaller(), suite))
    runner.attach(lifecycle)
  }
  shared[RUNNER] = { ...runner, currentTest, attach }
  state.currentDescribeBlock = currentDescribeBlock
  return shared[RUNNER]
}

/**
 * Before version 30, Jest starts all concurrent tests at once, long before their suites begin. Returns a function that gives
 * the suite of the concurrent test from which it is called.
 */
function followConcurrentTests(test: { concurrent?: object }): () => Block | undefined {
  const suites = new AsyncLocalStorage<Block>()
  // Proxies, since Jest reads the length of a test's function, and `concurrent` has members such as `each`.
  const inSuite = (body: unknown, suite: Block): unknown =>
    typeof body === 'function' && suite.parent
      ? new Proxy(body, { apply: (_, self, args) => suites.run(suite, () => Reflect.apply(body, self, args)) })
      : body
  const following = (declare: unknown): unknown =>
    typeof declare === 'function'
      ? new Proxy(declare, {
          get: (_, name) =>
            (/^(each|only|failing)$/.test(String(name)) ? following : (same: unknown) => same)(
              Reflect.get(declare, name),
            ),
          apply: (_, self, args: unknown[]) => {
            const given = args.map((arg, index) =>
              index === 1 && !Array.isArray(args[0]) ? inSuite(arg, jestState()!.currentDescribeBlock) : arg,
            )
            return following(Reflect.apply(declare, self, given))
          },
        })
      : declare
  test.concurrent = following(test.concurrent) as object
  return () => suites.getStore()
}

function isWithin(inner: Block | undefined, outer: Block): boolean | undefined {
  return inner && (inner === outer || (isWithin(inner.parent, outer) ?? false))
}

function titlesOf(block: Block | null | undefined): string[] {
  return block?.parent ? [...titlesOf(block.parent), block.name] : []
}

/** Jest runs a suite's hooks in the order of their list, so what is added to it later goes in front of ours. */
function keptLast(add: (hook: Hook) => void): (hook: Hook) => void {
  return (hook) => {
    add(hook)
    const { hooks } = jestState()!.currentDescribeBlock
    const ours = hooks.at(-1)
    const push = hooks.push.bind(hooks)
    hooks.push = (...added) => push(...added, ...hooks.splice(hooks.indexOf(ours), 1))
  }
}
