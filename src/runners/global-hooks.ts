import { runAll, type Hook, type Lifecycle, type Runner } from './runner'

export interface HookFunctions {
  expect?: unknown
  beforeAll(hook: Hook): void
  beforeEach(hook: Hook): void
  /** These two must run after the user's hooks of the same suite, even those that are added later. */
  afterEach(hook: Hook): void
  afterAll(hook: Hook): void
}

/**
 * A runner of plain hooks, as Jest, Mocha and Deno have. They take no new hooks once tests run, so this must be called
 * at import: it adds root hooks, which end each test for all instances.
 */
export function globalHooksRunner(hooks: HookFunctions, root: HookFunctions = hooks): Runner {
  let phase: 'collecting' | 'running' | 'test' = 'collecting'
  const entered = new Set<Lifecycle>()
  const until = { testEnds: [] as Hook[], fileEnds: [] as Hook[] }
  const leaving = (lifecycle: Lifecycle) => (): Promise<void> =>
    lifecycle.finish().finally(() => entered.delete(lifecycle))

  root.beforeAll(() => void (phase = 'running'))
  root.beforeEach(() => void (phase = 'test'))
  root.afterEach(() => {
    phase = 'running'
    return runAll([...until.testEnds.splice(0), ...[...entered].map(({ endTest }) => endTest)])
  })
  root.afterAll(() => runAll(until.fileEnds.splice(0)))

  return {
    expect: hooks.expect,
    isInTest: () => phase === 'test',
    attach: (lifecycle) => {
      if (phase === 'test') return void until.testEnds.push(lifecycle.finish)
      if (phase === 'running') {
        entered.add(lifecycle)
        return void until.fileEnds.push(leaving(lifecycle))
      }
      lifecycle.wait()
      hooks.beforeAll(() => (entered.add(lifecycle), lifecycle.enter()))
      hooks.afterAll(leaving(lifecycle))
    },
  }
}

/** The same, where a change that is made outside all tests lasts for the file. */
export function keepingOuterChanges(hooks: HookFunctions): Runner {
  const runner = globalHooksRunner(hooks)
  const onChange = (): (() => boolean) => {
    const isOutsideTests = !runner.isInTest()
    return () => isOutsideTests
  }
  return { ...runner, onChange }
}
