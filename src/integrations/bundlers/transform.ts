import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { dirname } from 'pathe'
import { resolve } from '../../basics/resolve-path'
import { diskFiles } from '../../disk/disk-files'
import { SOURCE_FILE } from '../../formats/formats'
import type { MockOptions } from '../../instance/types'
import { nodePlatform } from '../../hosts/node/platform'
import { rewriteSources } from './rewrite-sources'

/** What the plugin must know to load your files while it builds. Pass the same in the page. */
export type PluginOptions = Pick<MockOptions, 'root' | 'extensions' | 'limits' | 'wiremock'>

export const WORKER = 'mockServiceWorker.js'

export const workerScript = (): Buffer => readFileSync(fileURLToPath(new URL(`../${WORKER}`, import.meta.url)))

/** What differs between bundlers. */
export interface Bundler {
  parse(code: string): unknown
  /** What to import for the bundle of the source at `path`. */
  specifierOf(path: string): string
  layerModule: string
}

/** The code of a page's module with its mock paths turned into imports, if it has any. */
export function transformModule(
  code: string,
  file: string,
  options: PluginOptions,
  bundler: Bundler,
): string | undefined {
  if (/^\0|\/node_modules\/|\/dist\/browser\//.test(file)) return undefined
  const level = /\.stor(y|ies)\.\w+$/.test(file)
    ? 'stories'
    : /\/preview\.[cm]?[jt]sx?$/.test(file)
      ? 'preview'
      : undefined
  if (!/setupMock|loadMocks|mocks?\.use\(/i.test(code) && !(level && /mocks|mockOptions/.test(code))) return undefined
  const specifierOf = (path: string, isCertain: boolean): string | undefined => {
    if (/^(\/|\w+:\/\/)/.test(path) || (!isCertain && !SOURCE_FILE.test(path) && !path.endsWith('/'))) return undefined
    const found = [dirname(file), options.root ?? nodePlatform.findRoot(dirname(file))]
      .map((folder) => resolve(folder, path))
      .find((candidate) => diskFiles.kind(candidate))
    return found && bundler.specifierOf(found)
  }
  const { parse, layerModule } = bundler
  return rewriteSources({ code, program: parse(code), specifierOf, storybook: level && { level, layerModule } })
}
