import { nodePlatform } from '../hosts/node/platform'
import { registerMatcher } from '../instance/to-have-received'
import { createServer } from '../integrations/msw/server'
import type { ServerSource, SetupServer } from '../integrations/msw/server/types'
import { activate, activeInstances, watchOver } from './activate'
import { findRunner } from './runner-table'

/**
 * Stands in for `setupServer` of `msw/node`, and takes mock files among the handlers. It adds no hooks to the test runner.
 * @example
 * const server = setupServer(...handlers, 'mocks.yml')
 * beforeAll(() => server.listen({ onUnhandledRequest: 'error' }))
 * afterEach(() => server.resetHandlers())
 * afterAll(() => server.close())
 */
export function setupServer(...sources: ServerSource[]): SetupServer {
  const server = createServer(sources, nodePlatform, { activate, current: activeInstances })
  watchOver(server.mocks)
  registerMatcher(findRunner()?.expect)
  return server
}
