import type { RequestPattern } from '../formats/mapping/types'

export interface ReceivedOptions {
  /** The exact number of such requests. Without it, one or more. */
  times?: number
}

export interface MockMatchers<Result = void> {
  /** Passes if the journal holds a request that matches `pattern`. */
  toHaveReceived(pattern: RequestPattern, options?: ReceivedOptions): Result
}

declare global {
  // Vitest's assertions extend Chai's, whose shape, unlike their own, is the same in every major version.
  namespace Chai {
    interface Assertion extends MockMatchers {}
  }
  namespace jest {
    interface Matchers<R> extends MockMatchers<R> {}
  }
}

// For those who import `expect` from `@jest/globals`.
// @ts-ignore -- it resolves only where Jest is installed
declare module 'expect' {
  interface Matchers<R> extends MockMatchers<R> {}
}

// @ts-ignore -- it resolves only where Bun's types are installed
declare module 'bun:test' {
  interface Matchers<T> extends MockMatchers<T extends never ? never : void> {}
}
