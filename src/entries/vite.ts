export { mockweave, mockweave as default, type PluginOptions } from '../hosts/vite/plugin'
