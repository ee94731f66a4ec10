import { createRequire } from 'node:module'
import { resolve } from 'node:path'

// By way of `Reflect`, out of sight of a bundler that takes mockweave into a server's code.
const ownRequire = (): NodeJS.Require => Reflect.apply(createRequire, undefined, [import.meta.url])

/** Loads a module that only one runner has. */
export function runnerModule<Module>(name: string): Module {
  return ownRequire()(name)
}

/** Node's entry for a CommonJS module. It is another object once the module has been loaded anew. */
export function cachedModule(file: string): NodeJS.Module | undefined {
  return ownRequire().cache[resolve(file)]
}

/** The exports of a CommonJS module that the process has loaded already. Loading it ourselves could start a test run. */
export function loadedModule<Module>(path: RegExp): Module | undefined {
  const { cache = {} } = ownRequire()
  return cache[Object.keys(cache).find((name) => path.test(name)) ?? '']?.exports
}
