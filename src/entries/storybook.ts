export { addon as default, type MockParameters } from '../hosts/storybook/addon'
