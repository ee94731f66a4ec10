export { loadMocks, setupMockServer } from '../hosts/browser/setup'
export { graphql, http, HttpResponse, passthrough } from '../integrations/msw/library'
export * from './public'
