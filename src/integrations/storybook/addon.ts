import type { WorkerOptions } from '../../hosts/browser/types'
import { refuseExtra } from '../../instance/arguments'
import type { Mocks, MockSource } from '../../instance/types'
import { afterEach, beforeEach, loaders } from './preview'

/** The parameters that the addon reads, on the preview, a component or a story. */
export interface MockParameters {
  /** Put in front of the mocks of the levels around it. */
  mocks?: MockSource
  mockOptions?: WorkerOptions
}

// @ts-ignore -- it resolves only where Storybook is installed
declare module 'storybook/internal/csf' {
  interface StoryContext {
    /** The mocks of this story. */
    mocks: Mocks
  }
}

/** The addon for `definePreview({ addons })`. A preview without `definePreview` needs only the line in `main.ts`. */
export function addon(...extra: never[]): object {
  refuseExtra('The addon', extra, 'Set the parameters "mocks" and "mockOptions".')
  return { loaders, beforeEach, afterEach }
}
