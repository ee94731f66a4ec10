import { runAll, warnOfMissingInternal, type Lifecycle } from '../runner'
import type { Task, VitestApi } from './api'

type FixtureFunction = (context: unknown, use: (value: unknown) => Promise<void>) => Promise<void>

interface Definition {
  get(suite: Task): Map<string, { scope: string; value: unknown }>
}

/** Tells when an instance is made by a fixture that outlasts its test, and finishes it with that fixture. */
export class ScopedFixtures {
  /** Set while such a fixture is being set up. */
  settingUp?: Lifecycle[]
  readonly #wrappers = new WeakSet<object>()
  #hasWarned = false

  constructor(private readonly api: VitestApi) {}

  wrapThoseOf(suite: Task): void {
    for (const definition of this.#definitions())
      for (const fixture of definition.get(suite).values())
        if (fixture.scope !== 'test' && typeof fixture.value === 'function' && !this.#wrappers.has(fixture.value))
          fixture.value = this.#wrap(fixture.value as FixtureFunction)
  }

  #wrap(original: FixtureFunction): FixtureFunction {
    const wrapper: FixtureFunction = async (context, use) => {
      const lifecycles: Lifecycle[] = (this.settingUp = [])
      const endSetUp = (): void => void (this.settingUp === lifecycles && (this.settingUp = undefined))
      try {
        await original(context, (value) => (endSetUp(), use(value)))
      } finally {
        endSetUp()
        await runAll(lifecycles.map(({ finish }) => finish))
      }
    }
    this.#wrappers.add(wrapper)
    return Object.assign(wrapper, original)
  }

  /** Vitest lists them on a class that it does not export. */
  #definitions(): Definition[] {
    const { test } = this.api
    const key = Object.getOwnPropertySymbols(test).find(({ description }) => description === 'kChainableContext')
    const definitions = key && Reflect.get(test, key).getFixtures?.()?.constructor._definitions
    if (definitions || this.#hasWarned) return definitions ?? []
    this.#hasWarned = true
    warnOfMissingInternal(
      'Vitest',
      '_definitions',
      'Mocks that a file or worker fixture sets up will close after the first test.',
    )
    return []
  }
}
