import { clearDocumentCookies } from '../web/document-cookies'
import { MockInstance } from '../../instance/mock-instance'
import { ActiveInstances } from '../../runners/active-instances'
import { globalHooksRunner, jestState } from '../../runners/global-hooks'
import type { Runner } from '../../runners/runner'
import { vitestRunner } from '../../runners/vitest'
import { registerMatcher } from '../../instance/to-have-received'
import type { MockOptions, Mocks, MockSource } from '../../instance/types'
import { nextTurn } from './event-loop'
import { intercept } from './intercept'
import { attachToNodeTest, nodeTestRunner } from '../../runners/node-test'
import { nodePlatform } from './platform'

const active = new ActiveInstances(intercept, nextTurn)
const jestOrMocha = vitestRunner() ? undefined : globalHooksRunner(runnerGlobals())

if (!vitestRunner() && !jestOrMocha) attachToNodeTest()

function runnerGlobals(): object {
  const isJestWithoutGlobals = jestState() !== undefined && !('afterEach' in globalThis)
  return isJestWithoutGlobals ? (require('@jest/globals') as object) : globalThis
}

function currentRunner(): Runner | undefined {
  return vitestRunner() ?? jestOrMocha ?? nodeTestRunner()
}

/**
 * Answers the HTTP requests of this process from `source`, in process. Under Vitest, Jest, Mocha and `node:test` it resets
 * after each test, fails a test that sent an unmatched request, and closes at the end of its file, suite or test.
 */
export function setupMockServer(source: MockSource = [], options: MockOptions = {}): Mocks {
  const instance = new MockInstance(source, options, nodePlatform)
  instance.onReset.push(clearDocumentCookies)
  active.add(instance, currentRunner())
  return instance
}

/** Loads `source` and intercepts nothing: pass requests to `handle`, or the instance to `toHandlers`. */
export async function loadMocks(source: MockSource = [], options: MockOptions = {}): Promise<Mocks> {
  registerMatcher((vitestRunner() ?? jestOrMocha)?.expect)
  return new MockInstance(source, options, nodePlatform).ready()
}
