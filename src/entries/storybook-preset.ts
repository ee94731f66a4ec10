export { viteFinal, webpackFinal } from '../integrations/storybook/preset'
