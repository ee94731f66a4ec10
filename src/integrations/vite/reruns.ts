import type { DevEnvironment, EnvironmentModuleNode, Plugin, ViteDevServer } from 'vite'
import type { MockOptions } from '../../instance/types'
import { mockFilesOf } from '../bundlers/files-of-source'

interface VitestContext {
  vitest: { config: { watch?: boolean; related?: string[] }; vite: ViteDevServer }
  project: { config: { setupFiles: string[] }; matchesTestGlob(id: string): boolean }
}

/** Tells Vitest which modules depend on a mock file, for its watch mode, `related` and `--changed`. */
export function reruns(options: MockOptions): Plugin & { configureVitest(context: VitestContext): void } {
  let context: VitestContext | undefined
  let isSetupAffected: Promise<boolean> | undefined
  return {
    name: 'mockweave:reruns',
    enforce: 'pre',
    configureVitest: (given) => void (context = given),
    async transform(code, id) {
      if (!context || /^\0|\/node_modules\//.test(id)) return
      const { watch, related } = context.vitest.config
      if (!watch && !related) return
      const files = mockFilesOf(code, id, options)
      const environment = this.environment as DevEnvironment
      // Not `addWatchFile`, which resolves the path, and so gets the bundle of the other plugin.
      const importer = environment.moduleGraph.getModuleById(id)
      if (importer) for (const file of files) environment.moduleGraph.createFileOnlyEntry(file).importers.add(importer)
      if (watch) context.vitest.vite.watcher.add(files)
      if (!related) return
      // Vitest follows only imports, so a module counts as changed when one of its mock files has.
      if (files.some((file) => related.includes(file))) related.push(id)
      else if (context.project.matchesTestGlob(id)) {
        isSetupAffected ??= leadsToAny(environment, context.project.config.setupFiles, related)
        if (await isSetupAffected) related.push(id)
      }
    },
  }
}

/** Vitest does not look at what setup files import. Transforming them adds those with changed mocks to `related`. */
async function leadsToAny(environment: DevEnvironment, starts: string[], related: string[]): Promise<boolean> {
  const reached = new Set(starts)
  for (const id of reached) {
    await environment.transformRequest(id)
    const imported: Iterable<EnvironmentModuleNode> = environment.moduleGraph.getModuleById(id)?.importedModules ?? []
    for (const module of imported)
      if (module.id && /\.[cm]?[jt]sx?$/.test(module.id) && !module.id.includes('/node_modules/'))
        reached.add(module.id)
  }
  return related.some((id) => reached.has(id))
}
