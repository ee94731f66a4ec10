// First, since what follows takes the web globals for granted.
import '../hosts/node/web-globals'
import '../setup/at-import'

export { loadMocks, setupMockServer } from '../setup/setup-mock-server'
export { bypass, delay, graphql, http, HttpResponse, passthrough, ws } from '../integrations/msw/lazy-exports'
export * from './public'
