import type { TestPlace } from '../instance/test-place'

export type Hook = () => void | Promise<void>

/** The stages of an instance, through which its runner takes it. */
export interface Lifecycle {
  /** Its suite is still to come. It answers only outside tests, as when a module fetches on import. */
  wait(): void
  /** The file at hand does not use it. */
  sleep(): void
  enter(): Promise<void>
  /** Resets it, and throws what must fail the test. */
  endTest(): Promise<void>
  /** Ends the test, and closes it. */
  finish(): Promise<void>
  /** No hook will reach it again. It stays, so that nothing leaks, and warns if it is used. */
  detach(warning: string): void
}

export interface Runner {
  expect?: unknown
  isInTest(): boolean
  currentTest?(): TestPlace | undefined
  /** Ties an instance to the test, suite or file that is making it. A test or a suite ends after the user's hooks. */
  attach(lifecycle: Lifecycle): void
}

/** Runs every hook even if one fails, and then throws the first failure. */
export async function runAll(hooks: readonly Hook[]): Promise<void> {
  const results = await Promise.allSettled(hooks.map(async (hook) => hook()))
  for (const result of results) if (result.status === 'rejected') throw result.reason
}

export function warnOfNoHooks(remedy: string): void {
  console.warn(
    `mockweave: These mocks will not be reset after each test, and an unmatched request will not fail it. ${remedy}`,
  )
}
