export { afterEach, beforeEach, loaders } from '../integrations/storybook/preview'
