import type { TestPlace } from '../instance/test-place'

export type Hook = () => void | Promise<void>

/** The stages of an instance, through which its runner takes it. */
export interface Lifecycle {
  /** The file whose code made it. */
  file: string | undefined
  /** Its suite is still to come. It answers only outside tests, as when a module fetches on import. */
  wait(): void
  /** The file at hand does not use it. */
  sleep(): void
  enter(): Promise<void>
  /** For a runner that can tell whose request it is: `true` puts the instance in front, and `false` passes it over. */
  claimBy(claims: () => boolean | undefined): void
  /** Throws what must fail the test, and resets nothing. */
  verify(): Promise<void>
  /** Resets it, and throws what must fail the test. */
  endTest(): Promise<void>
  /** The same for what has happened since the last test. */
  endFile(): Promise<void>
  /** Ends the test or the file, and closes it. */
  finish(): Promise<void>
  /** No hook will reach it again. It stays, so that nothing leaks, and warns if it is used. */
  detach(warning: string): void
}

export interface Runner {
  expect?: unknown
  isInTest(): boolean
  currentTest?(): TestPlace | undefined
  /**
   * Told of each `use`, `scenario` and `setState` outside `isolate`. The change is made again after each test for as long as
   * the returned function says so. Without this method, every change ends with the next test.
   */
  onChange?(): () => boolean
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

export function warnOfMissingInternal(tool: string, name: string, consequence: string): void {
  console.warn(
    `mockweave: This version of ${tool} has no "${name}", on which mockweave relies. ${consequence} Update mockweave, or use a version of ${tool} that its manual lists.`,
  )
}
