import { createRequire } from 'node:module'

/** Loads a module that only one runner has, out of sight of a bundler that takes mockweave into a server's code. */
export function runnerModule<Module>(name: string): Module {
  return Reflect.apply(createRequire, undefined, [import.meta.url])(name)
}
