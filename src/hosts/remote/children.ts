import childProcess from 'node:child_process'
import { syncBuiltinESMExports } from 'node:module'
import workerThreads, { type WorkerOptions } from 'node:worker_threads'
import { isRecord } from '../../basics/json'
import { patch } from '../tcp/patch'
import { withPreload } from './environment'
import type { RunSettings } from './settings'

/** Every asynchronous way to start a process ends in this method. */
interface Spawning {
  spawn(options: { file: string; envPairs?: string[] }): unknown
}

/** Keeps the mocks in the environment of each process and thread that this one starts, even if it is given one of its own. */
export function followChildren(settings: RunSettings, onSpawn: (file: string) => void): void {
  patch(
    childProcess.ChildProcess.prototype as unknown as Spawning,
    'spawn',
    (spawn) =>
      function (this: Spawning, options) {
        onSpawn(options.file)
        if (!options.envPairs) return spawn.call(this, options)
        const given = Object.fromEntries(
          options.envPairs.map((pair) => /^(.+?)=(.*)$/s.exec(pair)?.slice(1) ?? [pair, '']),
        )
        const envPairs = Object.entries(withPreload(given, settings)).map(([name, value]) => `${name}=${value}`)
        return spawn.call(this, { ...options, envPairs })
      },
  )

  for (const name of ['spawnSync', 'execSync', 'execFileSync'] as const)
    patch(
      childProcess as unknown as Record<typeof name, (...args: unknown[]) => unknown>,
      name,
      (run) =>
        (command, ...rest) => {
          const options = rest.find(isRecord)
          const env = withPreload((options?.env as NodeJS.ProcessEnv | undefined) ?? process.env, settings)
          return run(command, ...rest.filter((argument) => argument != null && argument !== options), {
            ...options,
            env,
          })
        },
    )

  workerThreads.Worker = new Proxy(workerThreads.Worker, {
    construct: (Worker, [file, options]: [string, WorkerOptions?], newTarget) =>
      Reflect.construct(
        Worker,
        [file, isRecord(options?.env) ? { ...options, env: withPreload(options.env, settings) } : options],
        newTarget,
      ),
  })
  syncBuiltinESMExports()
}
