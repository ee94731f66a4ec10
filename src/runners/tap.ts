import { warnOfMissingInternal, type Runner } from './runner'
import { TestTracker, type TrackedTest } from './test-tracker'

/** `runMain` is the method that tap's own plugins wrap. Its `afterEach` would run before those that the user adds later. */
interface TapTest {
  name: string
  on(event: 'subtestAdd', listener: (child: TapTest) => void): void
  runMain(done: () => void): void
  threw(error: unknown): void
}

/** Where tap keeps its root test, once it has been imported. */
export const TAP_ROOT = Symbol.for('TAP private constructor')

export function tapRunner(): Runner {
  const tracker = new TestTracker({ name: 'tap', inSeries: 'leave t.jobs at 1', file: () => process.argv[1] })
  const start = (root: TapTest): void => {
    if (!root.runMain) return warnOfMissingInternal('tap', 'runMain', 'An unmatched request will not fail its test.')
    follow(root, tracker)
    // A file may assert at its top level, in no test.
    process.prependOnceListener('beforeExit', () => tracker.endFile().catch(failFile))
  }
  const set = (value: TapTest): void => {
    Object.defineProperty(globalThis, TAP_ROOT, { value })
    start(value)
  }
  if (TAP_ROOT in globalThis) start(Reflect.get(globalThis, TAP_ROOT))
  else Object.defineProperty(globalThis, TAP_ROOT, { set, configurable: true })
  return tracker
}

/** tap has ended its root test by now, and would swallow an error that is thrown at it. */
function failFile(error: unknown): void {
  console.error(error)
  process.exitCode = 1
}

/** Follows every test under `outer`, at any depth. */
function follow(outer: TapTest, tracker: TestTracker, parent?: TrackedTest): void {
  outer.on('subtestAdd', (child) => {
    const test = { title: child.name, parent }
    const { runMain } = child
    follow(child, tracker, test)
    child.runMain = (done) => {
      tracker.begin(test)
      runMain.call(
        child,
        () =>
          void tracker
            .end(test)
            .catch((error: unknown) => child.threw(error))
            .finally(done),
      )
    }
  })
}
