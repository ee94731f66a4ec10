import { runAll, type Hook, type HookFunctions, type Runner } from './runner'

type Globals = Partial<
  HookFunctions & { before: HookFunctions['beforeAll']; after: HookFunctions['afterAll']; expect: unknown }
>

interface MochaContext {
  test?: { error?(error: unknown): void }
}

/**
 * The runner for Jest and Mocha. Jest refuses new hooks once tests run, so this must be called at import: it adds
 * root hooks, which then serve the instances that are made inside a test or a hook.
 */
export function globalHooksRunner(globals: Globals): Runner | undefined {
  const { beforeAll = globals.before, afterAll = globals.after, beforeEach, afterEach } = globals
  if (!beforeAll || !afterAll || !beforeEach || !afterEach || jestState()?.hasStarted) return undefined

  let phase: 'collecting' | 'running' | 'test' = 'collecting'
  const late = { thisTest: [] as Hook[], each: [] as Hook[], all: [] as Hook[] }
  beforeAll(() => void (phase = 'running'))
  beforeEach(() => void (phase = 'test'))
  afterEach(
    failingOnlyItsTest(() => {
      phase = 'running'
      return runAll([...late.thisTest.splice(0), ...late.each])
    }),
  )
  afterAll(() => runAll(late.all.splice(0)))

  return {
    expect: globals.expect,
    isInTest: () => phase === 'test',
    isCollecting: () => phase === 'collecting',
    onEnter: beforeAll,
    afterEach: (hook) => (phase === 'collecting' ? afterEach(failingOnlyItsTest(hook)) : void late.each.push(hook)),
    afterAll: (hook) => (phase === 'collecting' ? afterAll(hook) : void late.all.push(hook)),
    afterThisTest: (hook) => void late.thisTest.push(hook),
  }
}

// In Mocha a hook that throws ends the whole suite; `this.test.error` fails the one test.
function failingOnlyItsTest(hook: Hook): Hook {
  return async function (this: MochaContext | undefined) {
    const running = this?.test
    try {
      await hook()
    } catch (error) {
      if (!running?.error) throw error
      running.error(error)
    }
  }
}

/** Set under Jest, which has no public way to ask whether it is there, or whether its tests have started. */
export function jestState(): { hasStarted?: boolean } | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === 'JEST_STATE_SYMBOL')
  return key && (Reflect.get(globalThis, key) as { hasStarted?: boolean })
}
