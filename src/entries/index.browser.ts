export { loadMocks, setupMockServer } from '../hosts/browser/setup'
export { graphql, http, HttpResponse, passthrough } from '../hosts/msw/library'
export * from './public'
