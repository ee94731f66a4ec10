import type { Hook } from '../runner'

// What we use of Vitest. It cannot be imported, since it is an ES module and we must not await.

export interface Task {
  type: string
  name: string
  concurrent?: boolean
  filepath?: string
  suite?: Task
  file: Task
  tasks?: Task[]
  result?: { state: string; errors?: object[] }
  onFinished?: Hook[]
  context: { onTestFinished(hook: Hook): void }
}

export type AroundHook = (runTest: () => Promise<void>, context: { task: Task }) => Promise<void>

/** Exported from Vitest 4.1. */
export interface TestRunnerClass {
  prototype: Record<'onBeforeRunSuite' | 'onAfterRunSuite' | 'onBeforeTryTask', (task: Task) => unknown>
  getSuiteHooks(suite: Task): { aroundEach: AroundHook[] }
  getCurrentSuite(): { suite?: Task; file?: Task }
}

export interface VitestApi {
  expect: unknown
  test: object
  beforeAll(hook: Hook): void
  afterAll(hook: Hook): void
  beforeEach(hook: (context: { task: Task }) => void): void
  afterEach(hook: (context: { task: Task }) => void): void
  TestRunner?: TestRunnerClass
}

export interface ModuleNode {
  evaluated?: boolean
  promise?: unknown
  imports?: Set<string>
  importers?: Set<string>
}

interface WorkerState {
  current?: Task
  filepath?: string
  config: { isolate?: boolean; pool?: string; setupFiles: string[] }
  ctx?: { files?: { filepath?: string }[] }
  evaluatedModules?: { idToModuleMap: Map<string, ModuleNode> }
  /** Before Vitest 4. */
  moduleCache?: Map<string, ModuleNode>
}

/** Vitest keeps its exports here for in-source tests. */
export function vitestApi(): VitestApi | undefined {
  return Reflect.get(globalThis, '__vitest_index__')
}

export function workerState(): WorkerState | undefined {
  return Reflect.get(globalThis, '__vitest_worker__')
}
