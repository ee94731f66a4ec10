import { parse } from 'acorn'
import { normalize } from 'pathe'
import { MockFileError } from '../../basics/errors'
import { ObservedFiles } from '../../disk/observed-files'
import { bundleModule } from '../bundlers/bundle'
import { LAYER_MODULE } from '../bundlers/rewrite-sources'
import { transformModule } from '../bundlers/transform'
import { LOADER, OPTIONS, type Compiler } from './plugin'

interface LoaderContext {
  getOptions(): { job: 'paths' | 'bundle' | 'layer'; path?: string }
  resourcePath: string
  _compiler: Compiler
  utils: { contextify(context: string, request: string): string; absolutify(context: string, request: string): string }
  rootContext: string
  context: string
  addDependency(path: string): void
  addContextDependency(path: string): void
  addMissingDependency(path: string): void
  callback(error: null, code: string, map: unknown): void
}

export default function loader(this: LoaderContext, code: string, map: unknown): string | Promise<string> | void {
  const { job, path } = this.getOptions()
  if (job === 'layer') return LAYER_MODULE
  if (job === 'bundle') return bundle(this, path ? this.utils.absolutify(this.rootContext, path) : this.resourcePath)

  // A source may be a folder, which webpack cannot take as a module, so the loader's own file stands in for it.
  const virtual = (query: string): string => this.utils.contextify(this.context, `!!${LOADER}?${query}!${LOADER}`)
  const rewritten = transformModule(code, normalize(this.resourcePath), this._compiler[OPTIONS]!, {
    parse: (text) => parse(text, { ecmaVersion: 'latest', sourceType: 'module' }),
    specifierOf: (source) =>
      virtual(`job=bundle&path=${encodeURIComponent(this.utils.contextify(this.rootContext, source))}`),
    layerModule: virtual('job=layer'),
  })
  this.callback(null, rewritten ?? code, map)
}

async function bundle(context: LoaderContext, entry: string): Promise<string> {
  const system = new ObservedFiles()
  try {
    return await bundleModule(normalize(entry), system, context._compiler[OPTIONS]!)
  } catch (error) {
    throw error instanceof MockFileError ? Object.assign(error, { hideStack: true }) : error
  } finally {
    for (const path of system.paths) {
      const kind = system.kind(path)
      if (kind === 'file') context.addDependency(path)
      else if (!kind) context.addMissingDependency(path)
      else context.addContextDependency(path)
    }
  }
}
