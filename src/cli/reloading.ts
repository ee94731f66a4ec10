import { messageOf } from '../basics/errors'
import { ObservedFiles } from '../disk/observed-files'
import { wait } from '../engine/real-time'
import { keepReplies } from '../features/inspector/replies'
import { nodePlatform } from '../hosts/node/platform'
import { MockInstance } from '../instance/mock-instance'
import type { Platform } from '../instance/platform'
import type { MockOptions, MockSource } from '../instance/types'
import { WORKING_FOLDER } from './loading'
import { paint, printFailure } from './terminal'

export const WATCH_SECONDS = 0.2

export interface ReloadingMocks {
  current(): MockInstance
  /** Looks for changes this often, for ever. A broken edit is printed, and the last good mocks stay. */
  watch(seconds: number, onReload: () => void): Promise<never>
}

/** The mocks of a command that keeps running. */
export async function loadReloading(
  source: MockSource,
  options: MockOptions,
  { debug, isInspected, ignoresOrigins }: { debug?: boolean; isInspected?: boolean } & Pick<Platform, 'ignoresOrigins'>,
): Promise<ReloadingMocks> {
  const env = (name: string): string | undefined => (name === 'MOCKWEAVE_DEBUG' && debug ? '1' : process.env[name])
  // Without an inspector nobody can read its journal, so it keeps none.
  const limits = { ...(!isInspected && { journalEntries: 0 }), ...options.limits }
  let system: ObservedFiles
  const load = (): Promise<MockInstance> => {
    system = new ObservedFiles()
    try {
      const platform = { ...nodePlatform, system, env, ignoresOrigins }
      const loaded = new MockInstance(source, { ...options, limits }, platform, WORKING_FOLDER)
      loaded.emitter.on('failure', printFailure)
      if (isInspected) keepReplies(loaded)
      return loaded.ready()
    } finally {
      system.finishLoad()
    }
  }

  let instance = await load()
  return {
    current: () => instance,
    // By polling, which unlike fs.watch sees atomic saves, new files and network drives alike.
    watch: async (seconds, onReload) => {
      for (;;) {
        await wait(seconds * 1000)
        if (!system.hasChanged()) continue
        try {
          const [chosen, next] = [instance.scope.session.scenario?.names, await load()]
          const known = next.engine.scenarios(next.scope.session).map(({ name }) => name)
          if (chosen) next.scenario(chosen.filter((name) => known.includes(name)))
          instance = next
          onReload()
        } catch (error) {
          console.error(`${paint('red', messageOf(error), process.stderr)}\n\nStill serving the last good mocks.`)
        }
      }
    },
  }
}
