import { getOrCreate } from '../../basics/once'
import type { TestPlace } from '../../instance/test-place'
import { type Lifecycle, type Runner } from '../runner'
import { vitestApi, workerState, type Task, type VitestApi } from './api'
import { ScopedFixtures } from './fixtures'
import { RunEvents } from './run-events'
import { SharedModule } from './shared-module'

const runners = new WeakMap<VitestApi, Runner>()

/** Call it at import too: it must be there before the file's tests begin. */
export function vitestRunner(): Runner | undefined {
  const api = vitestApi()
  return api && getOrCreate(runners, api, () => new VitestRunner(api))
}

const isWithin = (task: Task, suite: Task): boolean =>
  task === suite || (task !== task.file && isWithin(task.suite ?? task.file, suite))

class VitestRunner implements Runner {
  readonly #events: RunEvents
  readonly #fixtures: ScopedFixtures

  constructor(private readonly api: VitestApi) {
    this.#events = new RunEvents(api.TestRunner)
    this.#fixtures = new ScopedFixtures(api)
    this.#events.beforeSuite.add((suite) => this.#fixtures.wrapThoseOf(suite))
  }

  get expect(): unknown {
    return this.api.expect
  }

  isInTest(): boolean {
    return workerState()?.current?.type === 'test'
  }

  currentTest(): TestPlace {
    const { current, filepath } = workerState() ?? {}
    const titlesOf = (task: Task | undefined): string[] =>
      task && task !== task.file ? [...titlesOf(task.suite), task.name] : []
    return { file: filepath, titles: this.isInTest() ? titlesOf(current) : [], isConcurrent: current?.concurrent }
  }

  attach(lifecycle: Lifecycle): void {
    const current = workerState()?.current
    // In a browser there is none until the tests begin.
    if (!current) this.#attachWhileCollecting(lifecycle, this.api.TestRunner?.getCurrentSuite().file)
    else if (this.#fixtures.settingUp) this.#attachToFixture(lifecycle, current, this.#fixtures.settingUp)
    else if (current.type === 'test') this.#attachToTest(lifecycle, current)
    else if (current.result?.state === 'run') this.#attachToRunningSuite(lifecycle, current)
    else this.#attachWhileCollecting(lifecycle, current)
  }

  #attachToTest(lifecycle: Lifecycle, test: Task): void {
    if (new Error().stack?.includes('resolveScopeFixtureValue'))
      throw new Error(
        'This fixture outlasts its test, which mockweave cannot follow here: import mockweave at the top of the file, and use Vitest 4.1 or later',
      )
    this.#events.afterTest(test, lifecycle.finish)
  }

  #attachToFixture(lifecycle: Lifecycle, current: Task, ofFixture: Lifecycle[]): void {
    const stop = this.#endEachTest(lifecycle)
    ofFixture.push({ ...lifecycle, finish: () => lifecycle.finish().finally(stop) })
    if (current.type === 'test') this.#events.afterTest(current, lifecycle.endTest)
  }

  // Inside a `beforeAll`, Vitest's own functions add a hook that never runs.
  #attachToRunningSuite(lifecycle: Lifecycle, suite: Task): void {
    if (!this.api.TestRunner)
      throw new Error('Before Vitest 4.1, call setupMockServer in the describe or the file, not in beforeAll')
    this.#events.afterSuite(suite, this.#endEachTest(lifecycle, suite))
    this.#events.afterSuite(suite, lifecycle.finish)
  }

  #attachWhileCollecting(lifecycle: Lifecycle, file: Task | undefined): void {
    const { api } = this
    const shared = file && SharedModule.beingImported(file)
    lifecycle.wait()
    if (shared && api.TestRunner) return this.#attachToModule(lifecycle, shared)

    api.beforeAll(() => {
      if (!workerState()?.current)
        throw new Error('This version of Vitest does not tell mockweave which test is running: use Vitest 3, 4 or 5')
      return lifecycle.enter()
    })
    // Twice, since a hook that throws keeps the later ones of its kind from running.
    api.beforeEach(({ task }) => this.#events.afterTest(task, lifecycle.endTest))
    api.afterEach(({ task }) => this.#events.afterTest(task, lifecycle.endTest))
    const finish = shared
      ? () =>
          lifecycle
            .endFile()
            .finally(() => lifecycle.detach('Before Vitest 4.1, call setupMockServer in the setup file itself.'))
      : lifecycle.finish
    api.afterAll(() => (this.#events.isInUse ? undefined : finish()))
    const suite = api.TestRunner?.getCurrentSuite().suite ?? file
    if (suite) this.#events.afterSuite(suite, finish)
  }

  #attachToModule(lifecycle: Lifecycle, module: SharedModule): void {
    const { beforeSuite } = this.#events
    const finish = (): Promise<void> => lifecycle.finish().finally(() => beforeSuite.delete(onSuite))
    const onSuite = async (file: Task): Promise<void> => {
      if (!file.filepath) return
      if (module.isDiscarded()) return finish()
      this.#events.afterSuite(file, () =>
        module.endsWith(file) ? finish() : lifecycle.endFile().finally(lifecycle.wait),
      )
      if (!module.isImportedBy(file)) return lifecycle.sleep()
      this.#events.afterSuite(file, this.#endEachTest(lifecycle, file))
      await lifecycle.enter()
    }
    beforeSuite.add(onSuite)
  }

  /** Returns the function that stops it. */
  #endEachTest(lifecycle: Lifecycle, suite?: Task): () => void {
    const listener = (test: Task): void => {
      if (!suite || isWithin(test, suite)) this.#events.afterTest(test, lifecycle.endTest)
    }
    this.#events.beforeTest.add(listener)
    return () => void this.#events.beforeTest.delete(listener)
  }
}
