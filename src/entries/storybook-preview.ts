export { afterEach, beforeEach, loaders } from '../hosts/storybook/preview'
