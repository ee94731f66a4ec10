import { wait } from '../engine/real-time'
import { throwFailures } from '../instance/failures'
import type { MockInstance } from '../instance/mock-instance'
import { registerMatcher } from '../instance/to-have-received'
import type { Runner } from './runner'

interface Registration {
  instance: MockInstance
  /** Set until the suite in which the instance was made begins. */
  waitsIn?: Runner
}

/** The instances that answer requests, and the interception that lasts as long as there are any. */
export class ActiveInstances {
  #registrations: Registration[] = []
  #stop?: () => void

  constructor(
    /** Starts intercepting, and returns the function that stops it. */
    private readonly intercept: (current: () => MockInstance[]) => () => void,
    /** Lets requests that are already on their way arrive. */
    private readonly settle: () => Promise<void>,
  ) {}

  /** Newest first. One that waits for its suite answers only outside tests, as when a module fetches on import. */
  current = (): MockInstance[] =>
    this.#registrations.filter(({ waitsIn }) => !waitsIn?.isInTest()).map(({ instance }) => instance)

  add(instance: MockInstance, runner: Runner | undefined, prepare?: () => Promise<unknown>): void {
    const registration: Registration = { instance }
    this.#registrations.unshift(registration)
    this.#stop ??= this.intercept(this.current)
    instance.teardown.push(() => this.#remove(registration))
    try {
      if (runner) this.#addHooks(registration, runner, prepare)
    } catch (error) {
      instance.close()
      throw error
    }
  }

  #addHooks(registration: Registration, runner: Runner, prepare?: () => Promise<unknown>): void {
    const { instance } = registration
    registerMatcher(runner.expect)
    const endTest = (): Promise<void> => this.#endTest(instance)
    const finish = (): Promise<void> => endTest().finally(instance.close)
    if (runner.isInTest()) return runner.afterThisTest(finish)
    if (runner.isCollecting()) {
      registration.waitsIn = runner
      runner.onEnter(async () => {
        registration.waitsIn = undefined
        // A suite's instance goes in front of the file's, even if that one is written below it.
        if (this.#registrations.includes(registration))
          this.#registrations = [registration, ...this.#registrations.filter((other) => other !== registration)]
        await prepare?.()
        await instance.ready()
      })
    }
    runner.afterEach(endTest)
    runner.afterAll(finish)
  }

  async #endTest(instance: MockInstance): Promise<void> {
    await this.settle()
    const wasWaiting = instance.scope.session.isWaiting
    const failures = instance.endTest()
    if (wasWaiting) {
      // The delays that just ended wake their clients. Whatever those send next belongs to no test.
      await wait(5)
      instance.endTest()
    }
    throwFailures(failures)
  }

  #remove(registration: Registration): void {
    this.#registrations = this.#registrations.filter((other) => other !== registration)
    if (this.#registrations.length > 0) return
    this.#stop?.()
    this.#stop = undefined
  }
}
