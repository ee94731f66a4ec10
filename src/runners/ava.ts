import { AsyncLocalStorage } from 'node:async_hooks'
import { fileURLToPath } from 'node:url'
import type { Hook, Runner } from './runner'
import { runnerModule } from './runner-module'
import { TestTracker, type TrackedTest } from './test-tracker'

// AVA's public hooks will not do. Declaring one starts the run a tick later, which would break a file that awaits something
// before it declares its tests. So two methods of its internal runner are wrapped.

interface Task {
  title: string
  metadata: object
}

interface AvaRunner {
  file: string
  tasks: { afterAlways: Task[] }
  runTest(task: Task, context: unknown): Promise<boolean>
  runHooks(tasks: Task[], context: unknown, options?: object): Promise<boolean>
}

/** Nothing if this version of AVA lacks those methods. `worker` is the path of the script that runs a test file. */
export function avaRunner(worker: string): Runner | undefined {
  const prototype = runnerPrototype(worker)
  if (!prototype?.runTest || !prototype.runHooks) return undefined
  const { runTest, runHooks } = prototype
  const current = new AsyncLocalStorage<TrackedTest>()
  let file: string | undefined
  const tracker = new TestTracker({
    name: 'AVA',
    inSeries: 'declare the tests with test.serial',
    file: () => file,
    current: () => current.getStore(),
  })
  const runAsHook = (runner: AvaRunner, title: string, hook: Hook, context: unknown): Promise<boolean> => {
    const task = {
      title,
      args: [],
      implementation: () => hook(),
      metadata: { type: 'afterEach', always: true, serial: true },
    }
    return runHooks.call(runner, [task], context)
  }

  prototype.runTest = async function (task, context) {
    const test = { title: task.title }
    file = this.file.startsWith('file:') ? fileURLToPath(this.file) : this.file
    tracker.begin(test)
    const passed = await current.run(test, () => runTest.call(this, task, context))
    return (await runAsHook(this, `the mocks of ${task.title}`, () => tracker.end(test), context)) && passed
  }
  prototype.runHooks = async function (tasks, context, options) {
    const passed = await runHooks.call(this, tasks, context, options)
    if (tasks !== this.tasks.afterAlways) return passed
    return (await runAsHook(this, 'the mocks of the file', () => tracker.endFile(), context)) && passed
  }
  return tracker
}

function runnerPrototype(worker: string): AvaRunner | undefined {
  try {
    return runnerModule<{ default?: { prototype: AvaRunner } }>(`${worker}/../../runner.js`).default?.prototype
  } catch {
    return undefined
  }
}
