import type { RunningTest } from '../../engine/exchange'

/** Why two answers to one request cannot both be replayed. */
export function conflictOf({ name, isHook, isConcurrent }: RunningTest): string {
  const start = 'the same request got another answer before, and neither a header nor the test tells them apart.'
  if (isConcurrent || name === undefined)
    return `${start} ${isConcurrent ? 'Tests that run at once cannot be told apart: run these in turn' : 'No test is known by name here: send it from tests that run in turn under a test runner'}, or add a header that differs.`
  return isHook
    ? `${start} Hooks outside tests share their file's name: send it from a test or from beforeEach.`
    : `${start} Both came from "${name}", in two tests of that name, in two tries or around a reset: give each a test of its own.`
}
