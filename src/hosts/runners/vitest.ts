import type { Hook, HookFunctions, Runner } from './runner'

export interface VitestApi extends HookFunctions {
  expect: unknown
  onTestFinished(hook: Hook): void
}

interface VitestGlobals {
  /** The module `vitest`, which Vitest keeps here for in-source tests. It cannot be required, and we must not await. */
  __vitest_index__?: VitestApi
  __vitest_worker__?: { current?: { type: string; result?: { state: string } } }
}

export function vitestRunner(
  api: VitestApi | undefined = (globalThis as VitestGlobals).__vitest_index__,
): Runner | undefined {
  if (!api) return undefined
  const isInTest = (): boolean => (globalThis as VitestGlobals).__vitest_worker__?.current?.type === 'test'
  return {
    expect: api.expect,
    isInTest,
    isCollecting: () => !isInTest(),
    onEnter: (hook) => {
      api.beforeAll(hook)
      // For an instance made inside a `beforeAll`, whose own `beforeAll` comes too late.
      api.beforeEach(hook)
    },
    afterEach: api.afterEach,
    afterAll: api.afterAll,
    afterThisTest: api.onTestFinished,
  }
}
