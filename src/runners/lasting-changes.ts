import type { MockInstance } from '../instance/mock-instance'
import type { Runner } from './runner'

/**
 * Follows the changes that, by the runner's word, outlast a test. Returns a function that runs a reset and then makes those
 * changes again. Any other reset is the user's own, and takes them back for good.
 */
export function lastingChanges({ emitter }: MockInstance, runner: Runner): <T>(reset: () => T) => T {
  let changes: { lasts(): boolean; redo(): void }[] = []
  if (runner.onChange) {
    emitter.on('change', (redo) => redo && changes.push({ lasts: runner.onChange!(), redo }))
    emitter.on('reset', () => (changes = []))
  }
  return (reset) => {
    const lasting = changes.filter(({ lasts }) => lasts())
    const result = reset()
    changes = lasting
    for (const { redo } of lasting) redo()
    return result
  }
}
