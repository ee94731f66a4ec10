import { resolve } from '../basics/resolve-path'
import type { Runner } from './runner'
import { TestTracker, type TrackedTest } from './test-tracker'

type Define = (
  options: { name?: string },
  hook: (scenario: { pickle: { name: string; uri: string } }) => unknown,
) => void

/** Cucumber exports it as `supportCodeLibraryBuilder`. */
export interface SupportCodeBuilder {
  status?: string
  methods: Record<'Before' | 'After', Define> & { AfterAll(hook: () => unknown): void }
}

/** Nothing unless Cucumber is loading its support code, since it takes hooks only then. */
export function cucumberRunner({ status, methods }: SupportCodeBuilder): Runner | undefined {
  if (status !== 'OPEN') return undefined
  let running: (TrackedTest & { file: string }) | undefined
  const tracker = new TestTracker({ name: 'Cucumber', inSeries: 'run them in turn', file: () => running?.file })
  methods.Before({ name: 'mockweave' }, ({ pickle }) => {
    running = { title: pickle.name, file: resolve(pickle.uri) }
    tracker.begin(running)
  })
  // Cucumber runs these in reverse, so they come after the hooks that the user defines later.
  methods.After({ name: 'mockweave' }, () => running && tracker.end(running))
  methods.AfterAll(() => tracker.endFile())
  return tracker
}
