import { printUncollectedFailures } from '../hosts/node/backstop'
import { intercept } from '../hosts/node/intercept'
import { warnOfOtherInterceptors } from '../hosts/node/other-interceptors'
import { nodeRealm } from '../hosts/node/realm'
import type { MockInstance } from '../instance/mock-instance'
import { keepNextCachesOut } from '../integrations/next/caches'
import { throughHotReloads } from '../integrations/next/hot-reload'
import { ActiveInstances } from '../runners/active-instances'
import type { Runner } from '../runners/runner'

const active = new ActiveInstances(throughHotReloads(intercept))

/** Newest first. */
export const activeInstances = active.current

/** Sees to it that nothing which goes wrong around an instance stays unsaid. Call it once for each. */
export function watchOver(instance: MockInstance): void {
  printUncollectedFailures(instance)
  instance.emitter.on('reset', warnOfOtherInterceptors)
  // For scripts/core-loader.cjs.
  instance.emitter.on('close', () => nodeRealm.process.emit('mockweave:close' as never))
}

/** Lets an instance answer the requests of this process, until it closes. */
export function activate(instance: MockInstance, runner?: Runner): void {
  if (process.env.NEXT_RUNTIME) keepNextCachesOut(() => '')
  active.add(instance, runner)
}
