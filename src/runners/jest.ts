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
  currentDescribeBlock: { hooks: unknown[] }
  rootDescribeBlock: { hooks: unknown[] }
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
  const api = ('afterEach' in globalThis ? globalThis : runnerModule('@jest/globals')) as HookFunctions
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
  shared[RUNNER] = { ...globalHooksRunner(hooks), currentTest }
  state.currentDescribeBlock = currentDescribeBlock
  return shared[RUNNER]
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
