import { wait } from '../engine/real-time'
import { throwFailures } from '../instance/failures'
import type { MockInstance } from '../instance/mock-instance'
import { registerMatcher } from '../instance/to-have-received'
import { warnOfNoHooks, type Lifecycle, type Runner } from './runner'

interface Registration {
  instance: MockInstance
  /** Asked before each request. */
  answers(): boolean
}

const always = (): boolean => true

/** The instances that answer requests, and the interception that lasts as long as there are any. */
export class ActiveInstances {
  #registrations: Registration[] = []
  #stop?: () => void

  constructor(
    /** Starts intercepting, and returns the function that stops it. */
    private readonly intercept: (current: () => MockInstance[]) => () => void,
  ) {}

  /** Newest first. */
  current = (): MockInstance[] => this.#registrations.filter(({ answers }) => answers()).map(({ instance }) => instance)

  add(instance: MockInstance, runner: Runner | undefined, prepare?: () => Promise<unknown>): void {
    const registration: Registration = { instance, answers: always }
    this.#registrations.unshift(registration)
    this.#stop ??= this.intercept(this.current)
    instance.emitter.on('close', () => this.#remove(registration))
    instance.currentTest = () => runner?.currentTest?.()
    try {
      registerMatcher(runner?.expect)
      runner?.attach(this.#lifecycleOf(registration, runner, prepare))
    } catch (error) {
      instance.close()
      throw error
    }
  }

  #lifecycleOf(registration: Registration, runner: Runner, prepare?: () => Promise<unknown>): Lifecycle {
    const { instance } = registration
    return {
      wait: () => void (registration.answers = () => !runner.isInTest()),
      sleep: () => {
        registration.answers = () => false
        instance.endTest()
      },
      enter: async () => {
        registration.answers = always
        // A suite's instance goes in front of the file's, even if that one is written below it.
        if (this.#registrations.includes(registration))
          this.#registrations = [registration, ...this.#registrations.filter((other) => other !== registration)]
        await prepare?.()
        await instance.ready()
      },
      endTest: () => endTest(instance),
      finish: () => endTest(instance).finally(instance.close),
      detach: (remedy) => {
        registration.answers = () => {
          registration.answers = always
          warnOfNoHooks(remedy)
          return true
        }
      },
    }
  }

  #remove(registration: Registration): void {
    this.#registrations = this.#registrations.filter((other) => other !== registration)
    if (this.#registrations.length > 0) return
    this.#stop?.()
    this.#stop = undefined
  }
}

async function endTest(instance: MockInstance): Promise<void> {
  await instance.settle()
  const wasWaiting = instance.scope.session.isWaiting
  const failures = instance.endTest()
  if (wasWaiting) {
    // The delays that just ended wake their clients. Whatever those send next belongs to no test.
    await wait(5)
    instance.endTest()
  }
  throwFailures(failures)
}
