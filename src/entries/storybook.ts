export { addon as default, type MockParameters } from '../integrations/storybook/addon'
