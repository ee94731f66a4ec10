import { normalize } from 'pathe'
import type { TestPlace } from '../instance/test-place'
import { globalHooksRunner, type HookFunctions } from './global-hooks'
import type { Hook, Lifecycle, Runner } from './runner'
import { cachedModule } from './runner-module'

interface Context {
  test: { error(error: unknown): void }
  currentTest: { file?: string; titlePath(): string[] }
}

interface Suite extends HookFunctions {
  parent?: Suite
  suites: Suite[]
  file?: string
  emit(event: string, ...args: unknown[]): boolean
}

type Describe = (title: string, body: () => void) => Suite

/** The instances that shared modules have made, with those modules. They do not run again when Mocha begins another run. */
const shared = new Map<Lifecycle, unknown>()
let latest: { root: Suite; runner: Runner } | undefined

/** The function that makes a suite, in the interfaces bdd and tdd. */
function describeOfMocha(): Describe | undefined {
  const { before, describe, suiteSetup, suite } = globalThis as Record<string, unknown>
  return ((before && describe) || (suiteSetup && suite) || undefined) as Describe | undefined
}

export function hasMochaGlobals(): boolean {
  return describeOfMocha() !== undefined
}

/** Only a new suite tells which one is being written, and in which file. */
function probe(): Suite {
  return describeOfMocha()!('', () => {}).parent!.suites.pop()!
}

export function mochaRunner(): Runner | undefined {
  if (latest || !hasMochaGlobals()) return latest?.runner
  let root = probe()
  while (root.parent) root = root.parent
  followRuns(Object.getPrototypeOf(root))
  return beginRun(root)
}

/** Under `--parallel` each file, and under `--watch` each run, gets a new root suite in the same process. */
function followRuns(prototype: Suite): void {
  const { emit } = prototype
  prototype.emit = function (event, ...args) {
    const result = emit.call(this, event, ...args)
    if (event === 'pre-require' && this !== latest!.root && hasMochaGlobals()) beginRun(this)
    return result
  }
}

function beginRun(root: Suite): Runner {
  const { expect } = globalThis as { expect?: unknown }
  const hooks = globalHooksRunner(
    { ...hooksOf(() => probe().parent!), expect },
    hooksOf(() => root),
  )
  let place: TestPlace | undefined
  let isCollecting = true
  root.beforeAll(() => void (isCollecting = false))
  root.beforeEach(function (this: Context) {
    place = { file: this.currentTest.file, titles: this.currentTest.titlePath() }
  })
  const attachUntilNextRun = (lifecycle: Lifecycle): void =>
    hooks.attach({ ...lifecycle, finish: () => lifecycle.endFile().finally(lifecycle.sleep) })
  const runner: Runner = {
    expect,
    // An instance of an earlier run asks these two as well.
    isInTest: () => (latest!.root === root ? hooks : latest!.runner).isInTest(),
    currentTest: () => {
      if (latest!.root !== root) return latest!.runner.currentTest!()
      return hooks.isInTest() ? place : { file: undefined, titles: [] }
    },
    attach: (lifecycle) => {
      const here = isCollecting ? probe() : undefined
      const isShared =
        here?.parent === root && lifecycle.file !== undefined && lifecycle.file !== normalize(here.file ?? '')
      if (!isShared) return hooks.attach(lifecycle)
      shared.set(lifecycle, cachedModule(lifecycle.file!))
      attachUntilNextRun(lifecycle)
    },
  }
  latest = { root, runner }
  for (const [lifecycle, module] of shared) {
    // The watcher has dropped the module, which is about to make a new instance.
    if (cachedModule(lifecycle.file!) !== module) void lifecycle.finish().finally(() => shared.delete(lifecycle))
    else attachUntilNextRun(lifecycle)
  }
  return runner
}

function hooksOf(findSuite: () => Suite): HookFunctions {
  // Added as the suite begins, a hook comes after all that the user has written.
  const addLast = (name: 'afterEach' | 'afterAll', hook: Hook): void => {
    const suite = findSuite()
    suite.beforeAll(() => void suite[name](hook))
  }
  return {
    beforeAll: (hook) => findSuite().beforeAll(hook),
    beforeEach: (hook) => findSuite().beforeEach(hook),
    afterEach: (hook) => addLast('afterEach', failingOnlyItsTest(hook)),
    afterAll: (hook) => addLast('afterAll', hook),
  }
}

// A hook that throws ends the whole suite; `this.test.error` fails the one test.
function failingOnlyItsTest(hook: Hook): Hook {
  return async function (this: Context) {
    const running = this.test
    try {
      await hook()
    } catch (error) {
      running.error(error)
    }
  }
}
