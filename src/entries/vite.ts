export type { PluginOptions } from '../integrations/bundlers/transform'
export { mockweave, mockweave as default } from '../integrations/vite/plugin'
