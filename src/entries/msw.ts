export { toHandlers } from '../hosts/msw/to-handlers'
