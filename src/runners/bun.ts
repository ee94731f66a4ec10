import { endingLast } from './finally-hooks'
import type { HookFunctions } from './global-hooks'
import { warnOfNoHooks, type Lifecycle, type Runner } from './runner'
import { runnerModule } from './runner-module'

interface BunTest extends HookFunctions {
  expect: { getState?(): { currentTestName?: string } }
  onTestFinished?: HookFunctions['afterAll']
}

const PRELOAD = 'Bun runs a module once for all test files: load the one that calls setupMockServer with --preload.'

/** All test files share Bun's process and its modules, so each instance adds hooks of its own. */
export function bunRunner(isInImport: () => boolean): Runner {
  const api: BunTest = runnerModule('bun:test')
  const isInTest = (): boolean => api.expect.getState?.().currentTestName !== undefined
  return {
    expect: api.expect,
    isInTest,
    currentTest: () => ({
      file: (Reflect.get(globalThis, 'Bun') as { main: string }).main,
      titles: [api.expect.getState?.().currentTestName ?? []].flat(),
    }),
    attach: (lifecycle) => {
      const refusal = refusalOfHooks(api)
      if (/outside of (the )?test runner/i.test(refusal ?? '')) return
      if (!api.onTestFinished || !api.expect.getState) warnOfNoHooks('Use a newer Bun.')
      else if (refusal === undefined) attachWhileCollecting(api, lifecycle, isInImport())
      else if (isInTest()) api.onTestFinished(lifecycle.finish)
      else warnOfNoHooks('In Bun, call setupMockServer in the describe or the file, not in beforeAll.')
    },
  }
}

/** Bun tells where we are only by what it says to a new hook. */
function refusalOfHooks(api: BunTest): string | undefined {
  try {
    return void api.beforeAll(() => {})
  } catch (error) {
    return String(error)
  }
}

function attachWhileCollecting(api: BunTest, lifecycle: Lifecycle, isShared: boolean): void {
  let ending: ReturnType<typeof endingLast> | undefined
  lifecycle.wait()
  api.beforeAll(() => lifecycle.enter())
  api.beforeEach(() => (ending = endingLast(api.onTestFinished!, lifecycle.endTest)).beforeEach())
  api.afterEach(() => (ending ?? endingLast(api.onTestFinished!, lifecycle.endTest)).afterEach())
  // Once the user's hooks have been added.
  void Promise.resolve().then(() =>
    api.afterAll(() => (isShared ? lifecycle.endFile().finally(() => lifecycle.detach(PRELOAD)) : lifecycle.finish())),
  )
}
