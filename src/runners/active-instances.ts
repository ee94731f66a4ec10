import { wait } from '../engine/real-time'
import { markCollected, throwFailures } from '../instance/failures'
import type { MockInstance } from '../instance/mock-instance'
import { registerMatcher } from '../instance/to-have-received'
import { lastingChanges } from './lasting-changes'
import { warnOfNoHooks, type Lifecycle, type Runner } from './runner'

interface Registration {
  instance: MockInstance
  /** Asked before each request. */
  answers(): boolean
  claims?(): boolean | undefined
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
  current = (): MockInstance[] => {
    const [claiming, others]: [MockInstance[], MockInstance[]] = [[], []]
    for (const { instance, answers, claims } of this.#registrations) {
      const claim = claims?.()
      if (claim) claiming.push(instance)
      else if (claim === undefined && answers()) others.push(instance)
    }
    return claiming.length === 0 ? others : [...claiming, ...others]
  }

  add(instance: MockInstance, runner: Runner | undefined, prepare?: () => Promise<unknown>): void {
    const registration: Registration = { instance, answers: always }
    this.#registrations.unshift(registration)
    this.#stop ??= this.intercept(this.current)
    const stopListening = instance.emitter.on('close', () => (stopListening(), this.#remove(registration)))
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
    const keepingChanges = lastingChanges(instance, runner)
    const reset = (occasion?: 'close'): Error[] => keepingChanges(() => instance.endTest(occasion))
    // An instance that a test has made hears of no end but its own.
    let hasEndedTest = false
    const endFile = (): Promise<void> => endTest(instance, () => reset(hasEndedTest ? 'close' : undefined))
    return {
      file: instance.loader.caller.file,
      wait: () => void (registration.answers = () => !runner.isInTest()),
      sleep: () => {
        registration.answers = () => false
        reset().forEach(markCollected)
      },
      enter: async () => {
        registration.answers = always
        // A suite's instance goes in front of the file's, even if that one is written below it.
        if (this.#registrations.includes(registration))
          this.#registrations = [registration, ...this.#registrations.filter((other) => other !== registration)]
        await prepare?.()
        await instance.ready()
      },
      claimBy: (claims) => void (registration.claims = claims),
      verify: instance.verify,
      endTest: () => ((hasEndedTest = true), endTest(instance, reset)),
      endFile,
      finish: () => endFile().finally(instance.close),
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

async function endTest(instance: MockInstance, reset: () => Error[]): Promise<void> {
  await instance.settle()
  const wasWaiting = instance.scope.session.isWaiting
  const failures = reset()
  if (wasWaiting) {
    // The delays that just ended wake their clients. Whatever those send next belongs to no test.
    await wait(5)
    reset().forEach(markCollected)
  }
  throwFailures(failures)
}
