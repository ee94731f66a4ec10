import type { MockInstance } from './mock-instance'

export function instanceOf(mocks: unknown, user: string): MockInstance {
  // By shape: Jest loads a module anew for each test file, and a page may hold two copies.
  if (typeof (mocks as Partial<MockInstance> | undefined)?.endTest === 'function') return mocks as MockInstance
  throw new TypeError(`${user} takes the object that setupMockServer returns, or that loadMocks resolves with`)
}
