export { extract } from '../integrations/jest/dependencies'
