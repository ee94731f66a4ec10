export { loadMocks, setupMockServer } from '../hosts/browser/setup'
export { bypass, delay, graphql, http, HttpResponse, passthrough } from '../integrations/msw/library'
export { ws } from '../integrations/msw/socket-library'
export * from './public'
