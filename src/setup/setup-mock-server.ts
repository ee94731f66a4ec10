import { clearCookies } from '../hosts/web/cookies'
import { IN_A_LIST, refuseExtra } from '../instance/arguments'
import { MockInstance } from '../instance/mock-instance'
import { registerMatcher } from '../instance/to-have-received'
import type { MockOptions, Mocks, MockSource } from '../instance/types'
import { activate, watchOver } from './activate'
import { findRunner, standInRunner } from './runner-table'
import { nodePlatform } from '../hosts/node/platform'

/**
 * Answers the HTTP requests of this process from `source`, in process. Under a test runner it resets
 * after each test, fails a test that sent an unmatched request, and closes at the end of its file, suite or test.
 */
export function setupMockServer(source: MockSource = [], options: MockOptions = {}, ...extra: never[]): Mocks {
  refuseExtra('setupMockServer', extra, IN_A_LIST)
  const instance = new MockInstance(source, options, nodePlatform)
  instance.emitter.on('reset', clearCookies)
  watchOver(instance)
  activate(instance, findRunner() ?? standInRunner())
  return instance
}

/** Loads `source` and intercepts nothing: pass requests to `handle`, or the instance to `toHandlers`. */
export async function loadMocks(source: MockSource = [], options: MockOptions = {}, ...extra: never[]): Promise<Mocks> {
  refuseExtra('loadMocks', extra, IN_A_LIST)
  const runner = findRunner()
  registerMatcher(runner?.expect)
  const instance = new MockInstance(source, options, nodePlatform)
  instance.currentTest = () => runner?.currentTest?.()
  return instance.ready()
}
