export { toHandlers } from '../integrations/msw/to-handlers'
