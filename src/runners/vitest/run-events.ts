import { getOrCreate } from '../../basics/once'
import { runAll, warnOfMissingInternal, type Hook } from '../runner'
import type { AroundHook, Task, TestRunnerClass } from './api'

/** The moments of a run that Vitest's hooks do not reach, from the methods of its runner. */
export class RunEvents {
  readonly beforeSuite = new Set<(suite: Task) => unknown>()
  readonly beforeTest = new Set<(test: Task) => void>()
  /** Whether the runner in use is the one that we watch. A project can configure another. */
  isInUse = false
  readonly #afterSuites = new WeakMap<Task, Hook[]>()
  readonly #afterAroundHooks = new WeakMap<Task, Hook[]>()
  #hasFinishedList?: boolean

  constructor(private readonly Runner: TestRunnerClass | undefined) {
    this.#watch('onBeforeRunSuite', async (suite) => {
      this.isInUse = true
      if (suite.filepath) this.#encloseAroundHooks(suite)
      for (const listener of this.beforeSuite) await listener(suite)
    })
    this.#watch('onBeforeTryTask', (test) => this.beforeTest.forEach((listener) => listener(test)))
    this.#watch('onAfterRunSuite', (suite) =>
      runAll(this.#afterSuites.get(suite)?.splice(0) ?? []).catch(({ name, message, stack }: Error) => {
        const result = Object.assign(suite.result!, { state: 'fail' })
        result.errors = [...(result.errors ?? []), { name, message, stack }]
      }),
    )
  }

  afterSuite(suite: Task, hook: Hook): void {
    getOrCreate(this.#afterSuites, suite, (): Hook[] => []).push(hook)
  }

  /** Runs `hook` once, when all else of the test is over. */
  afterTest(test: Task, hook: Hook): void {
    const around = this.#afterAroundHooks.get(test)
    this.#hasFinishedList ??= hasFinishedList(test)
    if (!around && !this.#hasFinishedList) return test.context.onTestFinished(() => hook())
    // Vitest runs these from the last to the first.
    const hooks = around ?? (test.onFinished ??= [])
    if (!hooks.includes(hook)) hooks.unshift(hook)
  }

  /** The second half of an `aroundEach` comes even after `onFinished`. */
  #encloseAroundHooks(file: Task): void {
    const hooksOf = (suite: Task): AroundHook[] => this.Runner!.getSuiteHooks(suite)?.aroundEach ?? []
    const hasAny = (task: Task): boolean =>
      task.tasks !== undefined && (hooksOf(task).length > 0 || task.tasks.some(hasAny))
    if (!hasAny(file)) return
    hooksOf(file).unshift(async (runTest, { task }) => {
      const hooks: Hook[] = []
      this.#afterAroundHooks.set(task, hooks)
      await runTest().finally(() => runAll(hooks))
    })
  }

  #watch(name: keyof TestRunnerClass['prototype'], listener: (task: Task) => unknown): void {
    const original = this.Runner?.prototype[name]
    if (!original) return
    this.Runner!.prototype[name] = async function (task, ...rest) {
      await listener(task)
      return original.call(this, task, ...rest)
    }
  }
}

/** Whether `onTestFinished` keeps its hooks in `onFinished`, where ours can be put last. */
function hasFinishedList(test: Task): boolean {
  const before = test.onFinished?.length ?? 0
  test.context.onTestFinished(() => {})
  if (test.onFinished?.length === before + 1) return true
  warnOfMissingInternal(
    'Vitest',
    'onFinished',
    'A request that an onTestFinished hook sends may count for the next test.',
  )
  return false
}
