import { dirname } from 'pathe'
import { resolve } from '../../basics/resolve-path'
import type { Plugin } from 'vite'
import { MockFileError } from '../../basics/errors'
import { diskFiles } from '../../disk/disk-files'
import { ObservedFiles } from '../../disk/observed-files'
import { checkOptions } from '../../instance/options'
import { bundleModule } from '../bundlers/bundle'
import { isMockFile } from '../bundlers/is-mock-file'
import { LAYER_MODULE } from '../bundlers/rewrite-sources'
import { NON_MODULE_FILE } from '../../formats/formats'
import { transformModule, WORKER, workerScript, type PluginOptions } from '../bundlers/transform'
import { reruns } from './reruns'

const PREFIX = '\0mockweave:'
const LAYER = 'virtual:mockweave-layer'

// A project that also runs its own MSW keeps the script of that version.
const hasOwnWorker = (publicFolder: string): boolean =>
  Boolean(publicFolder && diskFiles.kind(resolve(publicFolder, WORKER)))

/** Serves the worker script, and turns imported mock files into sources that carry all they refer to. */
export function mockweave(options: PluginOptions = {}): Plugin[] {
  checkOptions(options)
  /** What each bundle's last load asked of the disk, by module id. */
  const loads = new Map<string, ObservedFiles>()
  let hasDisk = false

  const sources: Plugin = {
    name: 'mockweave',
    enforce: 'pre',
    // Its browser build needs no pre-bundling, which would only make the dev server reload when it finds it late.
    config: ({ base = '/' }) => ({
      optimizeDeps: { exclude: ['mockweave'] },
      define: { __MOCKWEAVE_BASE__: JSON.stringify(base === '' ? './' : base.replace(/\/?$/, '/')) },
    }),
    configResolved({ plugins }) {
      const has = (prefix: string): boolean => plugins.some(({ name }) => name.startsWith(prefix))
      hasDisk = has('vitest') && !has('vitest:browser')
    },
    configureServer({ middlewares, config }) {
      if (hasOwnWorker(config.publicDir)) return
      middlewares.use((request, response, next) => {
        if (!request.url?.split('?', 1)[0]!.endsWith(`/${WORKER}`)) return next()
        response
          .setHeader('content-type', 'text/javascript')
          .setHeader('service-worker-allowed', '/')
          .end(workerScript())
      })
    },
    async resolveId(source, importer) {
      if (source === LAYER) return `\0${LAYER}`
      const [reference = '', query] = source.split('?')
      if (query === undefined ? !NON_MODULE_FILE.test(reference) : query !== 'mocks') return undefined
      const beside = resolve(dirname(importer ?? '.'), reference)
      const path = diskFiles.kind(beside) ? beside : (await this.resolve(reference, importer))?.id
      if (!path || path.startsWith(PREFIX)) return path
      return query !== undefined || isMockFile(path, options) ? `${PREFIX}${path}.js` : undefined
    },
    async load(id) {
      if (id === `\0${LAYER}`) return LAYER_MODULE
      if (!id.startsWith(PREFIX)) return undefined
      const entry = id.slice(PREFIX.length, -'.js'.length)
      const system = new ObservedFiles()
      loads.set(id, system)
      try {
        return await bundleModule(entry, system, options)
      } catch (error) {
        return this.error(
          error instanceof MockFileError ? { message: error.message, id: entry, stack: '' } : (error as Error),
        )
      } finally {
        for (const path of system.contents.keys()) this.addWatchFile(path)
      }
    },
    // Also for a file that was missing, or is new in a folder.
    hotUpdate({ file, modules }) {
      const stale = [...loads].filter(
        ([, system]) => system.paths.includes(file) || (system.paths.includes(dirname(file)) && system.hasChanged()),
      )
      return stale.length === 0
        ? undefined
        : [...modules, ...stale.flatMap(([id]) => this.environment.moduleGraph.getModuleById(id) ?? [])]
    },
    generateBundle(_, bundle) {
      const startsWorker = Object.values(bundle).some((chunk) => chunk.type === 'chunk' && chunk.code.includes(WORKER))
      if (startsWorker && !(WORKER in bundle) && !hasOwnWorker(this.environment.config.publicDir))
        this.emitFile({ type: 'asset', fileName: WORKER, source: workerScript() })
    },
  }

  const paths: Plugin = {
    name: 'mockweave:paths',
    enforce: 'post',
    transform(code, id) {
      const [file = ''] = id.split('?')
      if (hasDisk || this.environment.config.consumer === 'server') return undefined
      const rewritten = transformModule(code, file, options, {
        parse: (text) => this.parse(text),
        specifierOf: (path) => `${path}?mocks`,
        layerModule: LAYER,
      })
      return rewritten && { code: rewritten, map: null }
    },
  }
  return [sources, paths, reruns(options)]
}
