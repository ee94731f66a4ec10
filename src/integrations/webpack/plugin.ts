import { fileURLToPath } from 'node:url'
import { isMockFile } from '../bundlers/is-mock-file'
import { NON_MODULE_FILE } from '../../formats/formats'
import { WORKER, workerScript, type PluginOptions } from '../bundlers/transform'

export const LOADER = fileURLToPath(new URL('webpack-loader.cjs', import.meta.url))
/** Where the loader finds the options, which may hold functions and so cannot be part of a request. */
export const OPTIONS = Symbol.for('mockweave.options')

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void
}

/** What we use of webpack's, so that we need not depend on it. */
export interface Compiler {
  [OPTIONS]?: PluginOptions
  options: { module: { rules: object[] } }
  hooks: {
    thisCompilation: Hook<{ hooks: { additionalAssets: Hook<void> }; emitAsset(name: string, source: object): void }>
  }
  webpack: {
    sources: { RawSource: new (content: Buffer) => object }
    DefinePlugin: new (definitions: Record<string, string>) => { apply(compiler: Compiler): void }
  }
}

/** Does for Storybook's webpack builder what the Vite plugin does. */
export function webpackPlugin(options: PluginOptions): { apply(compiler: Compiler): void } {
  return {
    apply: (compiler) => {
      const { DefinePlugin, sources } = compiler.webpack
      const bundled = { loader: LOADER, options: { job: 'bundle' }, type: 'javascript/auto' }
      compiler[OPTIONS] = options
      compiler.options.module.rules.push(
        {
          test: /\.[cm]?[jt]sx?$/,
          exclude: /node_modules/,
          enforce: 'post',
          loader: LOADER,
          options: { job: 'paths' },
        },
        {
          oneOf: [
            { resourceQuery: '?mocks', ...bundled },
            {
              resource: (path: string) => NON_MODULE_FILE.test(path) && isMockFile(path, options),
              resourceQuery: /^$/,
              ...bundled,
            },
          ],
        },
      )
      new DefinePlugin({ __MOCKWEAVE_BASE__: '"./"' }).apply(compiler)
      compiler.hooks.thisCompilation.tap('mockweave', (compilation) =>
        compilation.hooks.additionalAssets.tap('mockweave', () =>
          compilation.emitAsset(WORKER, new sources.RawSource(workerScript())),
        ),
      )
    },
  }
}
