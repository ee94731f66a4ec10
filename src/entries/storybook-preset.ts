export { viteFinal, webpackFinal } from '../hosts/storybook/preset'
