import type { Hook } from './runner'

/**
 * For a runner that ends a test with a list of hooks to which `addFinal` appends, as `node:test` and Bun do. Returns what
 * to call before and after a test, so that `end` runs once: last of all, or if an `afterEach` has thrown, still.
 */
export function endingLast(addFinal: (hook: Hook) => void, end: Hook): { beforeEach(): void; afterEach(): void } {
  let isAppended = false
  return {
    beforeEach: () => addFinal(() => (isAppended ? undefined : end())),
    afterEach: () => {
      isAppended = true
      addFinal(end)
    },
  }
}
