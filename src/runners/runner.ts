export type Hook = () => void | Promise<void>

/** What an instance needs of a test runner. Hooks apply to the file, suite or test in which they are added. */
export interface Runner {
  expect?: unknown
  /** Whether a test is running now. */
  isInTest(): boolean
  /** Whether hooks added now apply to a suite whose turn has yet to come. */
  isCollecting(): boolean
  onEnter(hook: Hook): void
  afterEach(hook: Hook): void
  afterAll(hook: Hook): void
  afterThisTest(hook: Hook): void
}

/** Runs every hook even if one fails, and then throws the first failure. */
export async function runAll(hooks: readonly Hook[]): Promise<void> {
  const results = await Promise.allSettled(hooks.map(async (hook) => hook()))
  for (const result of results) if (result.status === 'rejected') throw result.reason
}

/** The global hooks of Jest and Mocha, or the exports of Vitest. */
export interface HookFunctions {
  beforeAll(hook: Hook): void
  beforeEach(hook: Hook): void
  afterEach(hook: Hook): void
  afterAll(hook: Hook): void
}
