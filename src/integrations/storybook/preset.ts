import type { InlineConfig } from 'vite'
import type { PluginOptions } from '../bundlers/transform'
import { mockweave } from '../vite/plugin'
import { webpackPlugin } from '../webpack/plugin'

export function viteFinal(config: InlineConfig, { extensions, limits, wiremock }: PluginOptions = {}): InlineConfig {
  return { ...config, plugins: [...(config.plugins ?? []), mockweave({ extensions, limits, wiremock })] }
}

export function webpackFinal<Config extends { plugins?: unknown[] }>(
  config: Config,
  { extensions, limits, wiremock }: PluginOptions = {},
): Config {
  return { ...config, plugins: [...(config.plugins ?? []), webpackPlugin({ extensions, limits, wiremock })] }
}
