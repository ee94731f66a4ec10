import type { TestPlace } from '../instance/test-place'
import { globalHooksRunner, type HookFunctions } from './global-hooks'
import type { Hook, Runner } from './runner'

interface Context {
  test: { error(error: unknown): void }
  currentTest: { file?: string; titlePath(): string[] }
}

interface Suite extends HookFunctions {
  parent?: Suite
  suites: Suite[]
}

type Describe = (title: string, body: () => void) => Suite

export function mochaRunner(): Runner | undefined {
  const { before, describe, expect } = globalThis as { before?: unknown; describe?: Describe; expect?: unknown }
  if (!before || !describe) return undefined
  // Only a new suite tells which one is being written.
  const currentSuite = (): Suite => describe('', () => {}).parent!.suites.pop()!.parent!
  let root = currentSuite()
  while (root.parent) root = root.parent
  const runner = globalHooksRunner(
    { ...hooksOf(currentSuite), expect },
    hooksOf(() => root),
  )
  let latest: TestPlace | undefined
  root.beforeEach(function (this: Context) {
    latest = { file: this.currentTest.file, titles: this.currentTest.titlePath() }
  })
  return { ...runner, currentTest: () => (runner.isInTest() ? latest : { file: undefined, titles: [] }) }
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
