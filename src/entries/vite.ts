export type { PluginOptions } from '../hosts/bundlers/transform'
export { mockweave, mockweave as default } from '../hosts/vite/plugin'
