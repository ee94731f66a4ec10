export { viteFinal } from '../hosts/storybook/preset'
