import { messageOf } from '../basics/errors'
import { reportError } from '../instance/failures'
import type { TestPlace } from '../instance/test-place'
import { runAll, type Hook, type Lifecycle, type Runner } from './runner'

export interface TrackedTest {
  title: string
  parent?: TrackedTest
}

const OVERLAP = 'Wrap the body of each such test in mocks.isolate(async () => { ... })'

/**
 * The runner for a tool whose adapter can say when each test begins and ends, and that has no suites. An instance or a
 * change lasts as long as the test that made it, or else as long as the file.
 */
export class TestTracker implements Runner {
  /** With the instances that each has made. */
  readonly #running = new Map<TrackedTest, Hook[]>()
  readonly #entered = new Set<Lifecycle>()
  #hasOverlapped = false
  #hasWarned = false

  constructor(
    private readonly tool: {
      name: string
      /** The other way to keep tests from running at the same time. */
      inSeries: string
      file(): string | undefined
      /** For a tool whose tests can overlap. Otherwise it is the test that began last. */
      current?(): TrackedTest | undefined
    },
  ) {}

  begin(test: TrackedTest): void {
    this.#running.set(test, [])
  }

  /** Rejects with what must fail the test. While other tests are running, nothing is reset. */
  async end(test: TrackedTest): Promise<void> {
    const own = this.#running.get(test) ?? []
    const overlaps = this.#othersThan(test).length > 0
    const mayBeOfAnother = overlaps || this.#hasOverlapped
    this.#hasOverlapped = overlaps
    this.#running.delete(test)
    try {
      await runAll([...own, ...[...this.#entered].map(({ verify, endTest }) => (overlaps ? verify : endTest))])
    } catch (error) {
      if (!mayBeOfAnother) throw error
      const { name, inSeries } = this.tool
      throw reportError(
        `${messageOf(error)}\n\n${name} ran other tests at the same time, so one of those may have sent the request. ${OVERLAP}, or ${inSeries}.`,
      )
    }
  }

  /** For what was sent after the last test, or outside all tests. */
  endFile(): Promise<void> {
    return runAll([...this.#entered].map(({ endFile }) => endFile))
  }

  isInTest(): boolean {
    return this.#current !== undefined
  }

  currentTest(): TestPlace {
    const test = this.#current
    const titles = ancestryOf(test).map(({ title }) => title)
    return { file: this.tool.file(), titles, isConcurrent: test && this.#othersThan(test).length > 0 }
  }

  attach(lifecycle: Lifecycle): void {
    const test = this.#current
    if (!test) return void this.#entered.add(lifecycle)
    this.#warnIfShared(test)
    this.#running.get(test)!.push(lifecycle.finish)
  }

  onChange(): () => boolean {
    const test = this.#current
    if (test) this.#warnIfShared(test)
    return () => !test || this.#running.has(test)
  }

  get #current(): TrackedTest | undefined {
    const test = this.tool.current ? this.tool.current() : [...this.#running.keys()].at(-1)
    return test && this.#running.has(test) ? test : undefined
  }

  #othersThan(test: TrackedTest): TrackedTest[] {
    const own = ancestryOf(test)
    return [...this.#running.keys()].filter((other) => !own.includes(other) && !ancestryOf(other).includes(test))
  }

  #warnIfShared(test: TrackedTest): void {
    if (this.#hasWarned || this.#othersThan(test).length === 0) return
    this.#hasWarned = true
    const { name, inSeries } = this.tool
    console.warn(
      `mockweave: The test "${test.title}" changes mocks that other tests are using, since ${name} runs them at the same time. ${OVERLAP} and call mocks.use there, or ${inSeries}.`,
    )
  }
}

/** Outermost first. */
function ancestryOf(test: TrackedTest | undefined): TrackedTest[] {
  return test ? [...ancestryOf(test.parent), test] : []
}
