import type { Hook, HookFunctions, Runner } from './runner'

interface Task {
  type: string
  result?: { state: string }
}

interface VitestApi extends HookFunctions {
  expect: unknown
  onTestFinished(hook: Hook): void
  /** From Vitest 4.1. */
  TestRunner?: { getSuiteHooks?(suite: Task): Record<'afterEach' | 'afterAll', Hook[]> }
}

interface VitestGlobals {
  /** The module `vitest`, which Vitest keeps here for in-source tests. It cannot be required, and we must not await. */
  __vitest_index__?: VitestApi
  __vitest_worker__?: { current?: Task }
}

export function vitestRunner(): Runner | undefined {
  const api = (globalThis as VitestGlobals).__vitest_index__
  if (!api) return undefined
  const current = (): Task | undefined => (globalThis as VitestGlobals).__vitest_worker__?.current
  const isInTest = (): boolean => current()?.type === 'test'
  const isCollecting = (): boolean => !isInTest() && current()?.result?.state !== 'run'

  const add = (name: 'afterEach' | 'afterAll') => (hook: Hook) => {
    if (isCollecting()) return api[name](hook)
    // Inside a `beforeAll`, Vitest's own functions add a hook that never runs.
    const hooks = api.TestRunner?.getSuiteHooks?.(current()!)
    if (!hooks) throw new Error('Before Vitest 4.1, call setupMockServer in the describe or the file, not in beforeAll')
    hooks[name].unshift(hook)
  }
  return {
    expect: api.expect,
    isInTest,
    isCollecting,
    onEnter: api.beforeAll,
    afterEach: add('afterEach'),
    afterAll: add('afterAll'),
    afterThisTest: api.onTestFinished,
  }
}
