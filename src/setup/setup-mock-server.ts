import { clearCookies } from '../hosts/web/cookies'
import { IN_A_LIST, refuseExtra } from '../instance/arguments'
import { MockInstance } from '../instance/mock-instance'
import { ActiveInstances } from '../runners/active-instances'
import { registerMatcher } from '../instance/to-have-received'
import type { MockOptions, Mocks, MockSource } from '../instance/types'
import { findRunner, standInRunner } from './runner-table'
import { printUncollectedFailures } from '../hosts/node/backstop'
import { intercept } from '../hosts/node/intercept'
import { keepNextCachesOut } from '../integrations/next/caches'
import { throughHotReloads } from '../integrations/next/hot-reload'
import { nodePlatform } from '../hosts/node/platform'
import { nodeRealm } from '../hosts/node/realm'

const active = new ActiveInstances(throughHotReloads(intercept))

/**
 * Answers the HTTP requests of this process from `source`, in process. Under a test runner it resets
 * after each test, fails a test that sent an unmatched request, and closes at the end of its file, suite or test.
 */
export function setupMockServer(source: MockSource = [], options: MockOptions = {}, ...extra: never[]): Mocks {
  refuseExtra('setupMockServer', extra, IN_A_LIST)
  const instance = new MockInstance(source, options, nodePlatform)
  instance.emitter.on('reset', clearCookies)
  printUncollectedFailures(instance)
  // For scripts/core-loader.cjs.
  instance.emitter.on('close', () => nodeRealm.process.emit('mockweave:close' as never))
  if (process.env.NEXT_RUNTIME) keepNextCachesOut(() => '')
  active.add(instance, findRunner() ?? standInRunner())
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
