import type { InlineConfig } from 'vite'
import { mockweave, type PluginOptions } from '../vite/plugin'

export function viteFinal(config: InlineConfig, { extensions, limits, wiremock }: PluginOptions = {}): InlineConfig {
  return { ...config, plugins: [...(config.plugins ?? []), mockweave({ extensions, limits, wiremock })] }
}
