// First, since what follows takes the web globals for granted.
import '../hosts/node/web-globals'
import '../hosts/node/at-import'

export { loadMocks, setupMockServer } from '../hosts/node/setup-mock-server'
export { graphql, http, HttpResponse, passthrough } from '../hosts/node/msw-exports'
export * from './public'
