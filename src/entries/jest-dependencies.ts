export { extract } from '../hosts/node/jest-dependencies'
